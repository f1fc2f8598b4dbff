"""Run one chapter through papermill, in a scratch folder of its own."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..parameters import ChapterParameters
from ..resources import BOOK
from .folders import RESULTS

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Job:
    """Everything that a run needs, so that it can go to a machine with no shared disk."""

    chapter: str
    parameters: dict[str, Any] = field(default_factory=dict)
    #: Input files, by the relative path under which the parameters name them.
    inputs: dict[str, bytes] = field(default_factory=dict)

    @classmethod
    def of(cls, chapter: str, case: ChapterParameters) -> "Job":
        """The job for the parameters that were given, with the files that they name."""
        paths = {name: f"{name}/{path.name}" for name, path in case.files().items()}
        inputs = {paths[name]: path.read_bytes() for name, path in case.files().items()}
        return cls(chapter, case.model_dump(exclude_unset=True) | paths, inputs)


@dataclass(frozen=True)
class Outcome:
    """The files of a run, and why it failed if it did."""

    files: dict[str, bytes]
    error: str = ""


def _cell_error(notebook: Path) -> str:
    cells = json.loads(notebook.read_bytes())["cells"] if notebook.exists() else []
    outputs = (output for cell in cells for output in cell.get("outputs", []))
    return next((f"{o['ename']}: {o['evalue']}" for o in outputs if "ename" in o), "")


def run(job: Job, *, alone: bool = True) -> Outcome:
    """Execute a job. Unless it runs `alone`, it keeps to one thread."""
    with tempfile.TemporaryDirectory(prefix="linefields-") as scratch:
        folder = Path(scratch)
        name = f"{job.chapter}.ipynb"
        for path, content in {name: (BOOK / name).read_bytes(), **job.inputs}.items():
            (folder / path).parent.mkdir(exist_ok=True)
            (folder / path).write_bytes(content)
        (folder / "out").mkdir()
        # JSON is not quite YAML: papermill would read 1e-05 as text, which chapters accept.
        parameters = json.dumps(job.parameters | {"output_dir": "out"}, ensure_ascii=False)
        command = [sys.executable, "-m", "papermill", name, f"out/{name}", "-y", parameters]
        command += ["--no-progress-bar", "--no-request-save-on-cell-execute"]
        environment = os.environ | ({} if alone else _ONE_THREAD)
        for _ in range(2):  # kernels that start together can race for a port
            done = subprocess.run(
                command, cwd=folder, env=environment, capture_output=True, check=False
            )
            log = done.stderr.decode(errors="replace").strip()
            if "Kernel died before replying" not in log:
                break
        error = ""
        if done.returncode or not (folder / "out" / RESULTS).exists():
            last = log.splitlines()[-1] if log else f"papermill ended with status {done.returncode}"
            error = _cell_error(folder / "out" / name) or last
        files = {p.name: p.read_bytes() for p in (folder / "out").iterdir() if p.is_file()}
        return Outcome(files, error)
