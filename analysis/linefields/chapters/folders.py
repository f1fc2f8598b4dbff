"""Write a run's files so that a failure leaves the earlier ones whole."""

import json
import os
import secrets
import shutil
from collections.abc import Iterable, Mapping
from itertools import product
from pathlib import Path

from ..errors import InputError

#: Written last, so that its presence marks a finished run.
RESULTS = "results.json"
PROVENANCE = "provenance.json"


def json_bytes(value: object) -> bytes:
    """Strict JSON in UTF-8."""
    return (json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def require_writable(name: str, folder: Path) -> None:
    """Raise InputError, before any work is done, if `folder` cannot be made or written."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.exists(path))
    if not nearest.is_dir():
        raise InputError(f"{name}: {nearest} is a file, not a folder")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{name}: {nearest} cannot be written to")


def write_files(folder: Path, files: Mapping[str, bytes], *, sparing: Iterable[Path] = ()) -> None:
    """Write all files aside first, then move them into place. Other files are left alone.

    If one would replace a file of `sparing`, the run's inputs, nothing is written.
    """
    for source, name in product(sparing, files):
        if (folder / name).exists() and source.exists() and source.samefile(folder / name):
            raise InputError(
                f"{source} is an input, and the output {name} would replace it; "
                "choose another folder for the output"
            )
    # Not mkdtemp: on Windows, files keep its owner-only rights when they are moved out of it.
    staging = folder / f".writing-{secrets.token_hex(6)}"
    staging.mkdir(parents=True)
    try:
        for name, content in files.items():
            (staging / name).write_bytes(content)
        for name in sorted(files, key=lambda name: name == RESULTS):
            (staging / name).replace(folder / name)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
