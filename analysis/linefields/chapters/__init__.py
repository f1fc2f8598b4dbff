"""Chapter support: what a notebook calls, what it shows and what it saves."""
