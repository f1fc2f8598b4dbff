"""The currents and the magnetic field of a route and its loops."""
