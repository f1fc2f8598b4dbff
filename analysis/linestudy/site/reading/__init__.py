"""From the rows of a site's tables to its sections, stations, ground points and places."""
