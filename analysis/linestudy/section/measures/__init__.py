"""Mitigation measures, each of which proposes other conductors for the same line."""
