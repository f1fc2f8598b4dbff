"""Run a job in a process of its own, which can be stopped at any moment."""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from typing import Any
from weakref import WeakSet

import psutil

from .jobs import Job, JobOutput

__all__ = ["Job", "JobOutput", "run", "stop_all"]

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
_workers: WeakSet["_Worker"] = WeakSet()
_this_thread = threading.local()


class _Worker:
    """A handle on the process of `worker.py`."""

    def __init__(self, environment: dict[str, str]) -> None:
        self._out_of_time = False
        self._loaded: set[str] = set()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115, as it lives as long as the process
        # -P keeps a reader's own numpy.py out. In a session of its own, the process does not see
        # Ctrl-C or a closed terminal, which would make an interrupted case look like a failed one.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "linestudy.runs.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | environment,
            start_new_session=True,
        )
        _workers.add(self)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def _ask(self, question: object) -> Any:
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        pickle.dump(question, self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def _load(self, chapter: str) -> None:
        if chapter not in self._loaded:
            self._ask(chapter)
            self._loaded.add(chapter)

    def stop(self) -> None:
        """End the process and its kernel."""
        with contextlib.suppress(psutil.NoSuchProcess):
            kernels = psutil.Process(self._process.pid).children(True) if self.alive else []
            self._process.kill()
            for kernel in kernels:
                kernel.kill()
        self._process.wait()

    def _last_words(self) -> str:
        self._log.seek(0)
        last = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        return f"its process ended with status {self._process.returncode}. {last}".strip()

    def _time_is_up(self) -> None:
        self._out_of_time = True
        self.stop()

    def run(self, job: Job) -> JobOutput:
        clock = threading.Timer(job.time_limit or threading.TIMEOUT_MAX, self._time_is_up)
        with tempfile.TemporaryDirectory(
            prefix="linefields-", ignore_cleanup_errors=True
        ) as folder:
            try:
                self._load(job.chapter)  # loading the libraries does not count against the limit
                clock.start()
                outcome: JobOutput = self._ask((job, folder))
            except (EOFError, OSError, pickle.UnpicklingError):
                self.stop()
                if self._out_of_time:
                    return JobOutput({}, f"stopped at the time limit of {job.time_limit:g} s")
                return JobOutput({}, self._last_words())
            except BaseException:  # such as Ctrl-C
                self.stop()
                raise
            finally:
                clock.cancel()
        return outcome


def run(job: Job, *, alone: bool = True) -> JobOutput:
    """Execute a job.

    Unless it runs `alone`, it keeps to one core, and its process stays for this thread's next job.
    """
    if alone:
        worker = _Worker({})
        try:
            return worker.run(job)
        finally:
            worker.stop()
    if not (hasattr(_this_thread, "worker") and _this_thread.worker.alive):
        _this_thread.worker = _Worker(_ONE_THREAD)
    kept: _Worker = _this_thread.worker
    return kept.run(job)


def stop_all() -> None:
    """End every process that `run` has started, whether or not it is busy."""
    for worker in list(_workers):
        worker.stop()
