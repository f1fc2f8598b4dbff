"""The user's coordinates: their columns, their system, and true metres on the ground."""
