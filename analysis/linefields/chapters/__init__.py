"""Chapter support: what a notebook calls, what it saves, and how it is rerun."""
