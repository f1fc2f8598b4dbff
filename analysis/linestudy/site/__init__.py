"""Real sites in three dimensions: cross-sections strung along a plan, with places and loops."""
