"""What produced a result. The record holds no local path and no time."""

import hashlib
import json
import platform
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from .. import __version__
from ..parameters import ChapterParameters
from ..resources import DATA, IN_CHECKOUT, ROOT

_LIBRARIES = ("numpy", "scipy", "matplotlib", "numba", "pydantic", "papermill")


def sha256(path: Path) -> str:
    """Hash of a file's bytes."""
    return hashlib.sha256(path.read_bytes()).hexdigest()


@cache
def _commit() -> tuple[str | None, bool | None]:
    """The commit, and whether tracked files differ from it; None where unknown."""
    if not IN_CHECKOUT:
        origin = json.loads(
            metadata.distribution("linefields").read_text("direct_url.json") or "{}"
        )
        commit = origin.get("vcs_info", {}).get("commit_id")
        return commit, False if commit else None

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(ROOT), *arguments]
        return subprocess.run(command, capture_output=True, check=True).stdout.decode().strip()

    if not (ROOT / ".git").exists():  # git would answer for an enclosing repository
        return None, None
    try:
        return git("rev-parse", "HEAD"), bool(git("status", "--porcelain", "--untracked-files=no"))
    except (OSError, subprocess.CalledProcessError):
        return None, None


@cache
def _package_hashes() -> dict[str, str]:
    data = [*sorted(DATA.glob("*/*.toml")), DATA / "recorded.json", DATA / "limits.toml"]
    return {f"data/{path.relative_to(DATA).as_posix()}": sha256(path) for path in data}


@cache
def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {n: metadata.version(n) for n in _LIBRARIES}


def record(chapter: str | None = None, case: ChapterParameters | None = None) -> dict[str, Any]:
    """The provenance of one chapter's run, or of the package alone."""
    files = case.files() if case else {}
    companions = {
        f"{parameter}/{path.name}": path
        for parameter, named in (case.companions() if case else {}).items()
        for path in named.values()
    }
    commit, modified = _commit()
    return {
        "format": 1,
        "version": __version__,
        "commit": commit,
        "modified": modified,
        "chapter": chapter,
        "parameters": (case.model_dump() if case else {}) | {k: p.name for k, p in files.items()},
        "inputs": {k: sha256(path) for k, path in (files | companions).items()} | _package_hashes(),
        "libraries": dict(_versions()),
    }
