"""The parts of the reports that the chapters `your_line` and `your_site` show.

These modules only choose names. Each name in an `__all__` is a promise to readers, whose saved
notebooks use it, so keep it when the code behind it is moved or renamed.
"""
