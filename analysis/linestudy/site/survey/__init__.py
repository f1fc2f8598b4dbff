"""The field of a site over the ground: its peak, the contour of a limit, and their drawing."""
