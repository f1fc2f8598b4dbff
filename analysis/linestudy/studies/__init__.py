"""A whole study of a line or of a site: its scenarios, its advice and its result keys."""
