"""The currents and the fields of a cross-section."""
