"""What a report says, for a cross-section and for a site, and the one template that prints it."""
