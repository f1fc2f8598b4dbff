"""From a conductor table, or a table of places, to checked conductors and places."""
