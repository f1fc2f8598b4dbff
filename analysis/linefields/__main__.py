"""`python -m linefields`, which is the command that the package `linestudy` provides."""

from importlib import import_module

import_module("linestudy.cli").main(prog_name="linefields")
