"""From the rows of a route table to its sections, stations and ground points."""
