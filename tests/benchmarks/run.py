"""`make bench`: speed as ratios to a peer in the same run, and peak memory. Needs Linux.

It runs every module of this folder, or those named as arguments. It reports and does not fail:
timings depend on the machine and on what else it is doing.
"""

import os
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

if __name__ == "__main__":
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    present = {path.stem for path in Path(__file__).parent.glob("*.py")} - {"run", "meter"}
    for name in sys.argv[1:] or sorted(present):
        with tempfile.TemporaryDirectory() as scratch:
            import_module(name).measure(Path(scratch))
