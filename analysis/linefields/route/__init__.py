"""Real sites in three dimensions: cross-sections strung along a plan, and loops to shield them."""

from .model import Route

__all__ = ["Route"]
