"""The figures of a study. They draw what it found, and decide nothing."""
