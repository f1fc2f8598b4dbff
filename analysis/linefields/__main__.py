"""`python -m linefields`."""

from .cli import main

main(prog_name="linefields")
