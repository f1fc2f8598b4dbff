"""One module per paper.

Each has the paper's equations; `Parameters` and `results` for a reader's own case; `evidence`,
the recomputed values behind its claims; and `findings`, the numbers that its chapter quotes
beyond the paper. The last two never depend on a reader's parameters.
"""
