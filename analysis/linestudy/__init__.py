"""Judge a line or a site against a limit, and design a shielding loop."""
