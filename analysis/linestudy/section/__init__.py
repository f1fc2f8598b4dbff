"""One cross-section: its `table`, its `model`, and the `scenario` that sets it against limits.

A scenario draws on `zones` and `uncertainty`, and each of the `measures` makes another scenario.
"""
