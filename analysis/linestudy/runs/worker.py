"""The process in which jobs run, one after another. `runner` starts it and can stop it.

Pickles come in on standard input and go out on standard output: a chapter's name is answered once
that chapter is loaded, and a job with its folder is answered by a `JobOutput`.
"""

import contextlib
import json
import os
import pickle
import sys
import tempfile
from pathlib import Path
from typing import Any

from linefields.chapters.folders import PROVENANCE, RESULTS, json_bytes
from linefields.resources import BOOK, BOOK_CHAPTERS, chapter_module

from .jobs import Job, JobOutput

#: In a study of a reader's own line, cells with this tag teach by the book's examples instead.
LESSON = "lesson"
_KERNEL = "linefields"


def _results_only(job: Job) -> JobOutput:
    from linefields.chapters import provenance

    module = chapter_module(job.chapter)
    case = module.Parameters.read(job.parameters)
    record = provenance.record(job.chapter, case) | {"results_only": True}
    return JobOutput({RESULTS: json_bytes(module.results(case)), PROVENANCE: json_bytes(record)})


def _register_this_python() -> None:
    """The kernel called python3 may be any Python on the machine, so describe one of our own."""
    folder = Path("jupyter", "kernels", _KERNEL)
    folder.mkdir(parents=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    description = {"argv": argv, "display_name": "Python 3", "language": "python"}
    (folder / "kernel.json").write_bytes(json_bytes(description))
    os.environ["JUPYTER_PATH"] = str(Path("jupyter").absolute())


def _execute(source: Path, executed: Path, parameters: dict[str, Any]) -> str:
    """Run a notebook, and return the error that stopped it, if one did."""
    import papermill

    options = {"kernel_name": _KERNEL, "progress_bar": False, "request_save_on_cell_execute": False}
    for attempts_left in (1, 0):  # kernels that start together can race for a port
        try:
            papermill.execute_notebook(source, executed, parameters, **options)
        except papermill.PapermillExecutionError as error:
            return f"{error.ename}: {error.evalue}"
        except RuntimeError as error:
            if attempts_left and "Kernel died before replying" in str(error):
                continue
            raise
        break
    return ""


def _notebook(job: Job) -> JobOutput:
    from .plain import plain

    source, out = Path(f"{job.chapter}.ipynb"), Path("out")
    notebook = json.loads((BOOK / source).read_bytes())
    if job.chapter not in BOOK_CHAPTERS:
        cells = notebook["cells"]
        notebook["cells"] = [c for c in cells if LESSON not in c["metadata"].get("tags", ())]
    source.write_bytes(json_bytes(notebook))
    out.mkdir()
    _register_this_python()
    error = _execute(source, out / source, job.parameters | {"output_dir": str(out)})
    files = {path.name: path.read_bytes() for path in out.iterdir() if path.is_file()}
    executed = json.loads(files[source.name])
    executed["metadata"]["kernelspec"] = notebook["metadata"]["kernelspec"]
    files[source.name] = json_bytes(executed if error else plain(executed))
    return JobOutput(files, error)


def perform(job: Job, folder: str) -> JobOutput:
    """Run a job in an empty folder. Whatever goes wrong becomes the outcome's error."""
    tempfile.tempdir = folder  # so that nothing is left elsewhere if this process is stopped
    try:
        with contextlib.chdir(folder):
            for name, content in job.inputs.items():
                Path(name).parent.mkdir(parents=True, exist_ok=True)
                Path(name).write_bytes(content)
            return _results_only(job) if job.results_only else _notebook(job)
    except Exception as error:
        return JobOutput({}, f"{type(error).__name__}: {error}")


def serve() -> None:
    """Answer until the input ends."""
    # Anything that a library or a kernel prints must not land among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def answer(value: object) -> None:
        pickle.dump(value, answers)
        answers.flush()

    with answers, contextlib.suppress(EOFError):
        while True:
            match pickle.load(sys.stdin.buffer):
                case str(chapter):
                    answer(chapter_module(chapter).__name__)
                case job, folder:
                    answer(perform(job, folder))


if __name__ == "__main__":
    serve()
