"""Run many jobs, on this machine's cores or on a Dask cluster."""

import os
import sys
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed

from tqdm import tqdm

from linefields.errors import InputError

from .runner import Job, JobOutput, run, stop_all


def _guarded(job: Job, alone: bool) -> JobOutput:
    try:
        return run(job, alone=alone)
    except OSError as error:
        return JobOutput({}, f"{type(error).__name__}: {error}")


def _local(jobs: Mapping[str, Job], workers: int | None) -> Generator[tuple[str, JobOutput]]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Threads suffice: each only waits for its job's process.
    pool = ThreadPoolExecutor(workers or cores)
    try:
        pending = {pool.submit(_guarded, job, len(jobs) == 1): key for key, job in jobs.items()}
        for future in as_completed(pending):
            yield pending.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        stop_all()


def _cluster(jobs: Mapping[str, Job], address: str) -> Generator[tuple[str, JobOutput]]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs the dask extra: pip install '.[dask]'") from None
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: cannot reach {address} ({error})") from None
    with client:
        if not client.nthreads():
            warning = f"Warning: the cluster at {address} has no workers; waiting for one to join."
            tqdm.write(warning, file=sys.stderr)
        pending = {
            client.submit(_guarded, job, False, pure=False): key for key, job in jobs.items()
        }
        for future in distributed.as_completed(pending):
            try:
                outcome = future.result()
            except Exception as error:  # a lost worker, or one without the package
                outcome = JobOutput({}, f"{type(error).__name__}: {error}")
            yield pending.pop(future), outcome


def run_all(
    jobs: Mapping[str, Job], *, workers: int | None = None, scheduler: str | None = None
) -> Generator[tuple[str, JobOutput]]:
    """Each job's key and outcome, as it finishes. Closing this drops the unfinished jobs."""
    return _cluster(jobs, scheduler) if scheduler and jobs else _local(jobs, workers)
