"""Where the field of a cross-section peaks, and where it exceeds a limit."""
