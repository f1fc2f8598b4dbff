"""A run of a chapter as plain data, so that it can go to a machine with no shared disk."""

import posixpath
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from linefields.parameters import ChapterParameters


@lru_cache(maxsize=256)
def _content(path: Path, _modified: int, _size: int) -> bytes:
    return path.read_bytes()


def _read(path: Path) -> bytes:
    """A file's bytes. The cases of a sweep share one copy."""
    status = path.stat()
    return _content(path.absolute(), status.st_mtime_ns, status.st_size)


def _normal(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/"))


def _laid_out(parameter: str, path: Path, beside: dict[str, Path]) -> tuple[str, dict[str, Path]]:
    """Where a file goes in a job's folder, and where it and the files that it names all go."""
    # A file named by its full path is opened there. Its copy serves only to tell cases apart.
    relative = {
        f"elsewhere/{place}" if Path(name).is_absolute() else _normal(name): file
        for place, (name, file) in enumerate(beside.items())
    }
    # A name such as ../sections/bay.csv must still fall within the job's folder.
    climbs = max((name.split("/").count("..") for name in relative), default=0)
    folder = "/".join([parameter] * (climbs + 1))
    placed = {_normal(f"{folder}/{name}"): file for name, file in relative.items()}
    return f"{folder}/{path.name}", placed | {f"{folder}/{path.name}": path}


@dataclass(frozen=True)
class Job:
    """Everything that a run needs."""

    chapter: str
    parameters: dict[str, Any] = field(default_factory=dict)
    #: Input files, by the relative path under which the parameters name them.
    inputs: dict[str, bytes] = field(default_factory=dict)
    #: Whether to compute the result keys alone, with no notebook and no figures.
    results_only: bool = False
    #: Seconds after which the run is stopped; None allows any time.
    time_limit: float | None = None

    @classmethod
    def of(cls, chapter: str, case: ChapterParameters) -> "Job":
        """The job for the parameters that were given, with the files that they name."""
        parameters, companions = case.model_dump(exclude_unset=True), case.companions()
        inputs: dict[str, bytes] = {}
        for name, path in case.files().items():
            parameters[name], placed = _laid_out(name, path, companions.get(name, {}))
            inputs |= {place: _read(file) for place, file in placed.items()}
        return cls(chapter, parameters, inputs)


@dataclass(frozen=True)
class JobOutput:
    """The files of a run, and why it failed if it did."""

    files: dict[str, bytes]
    error: str = ""
