"""Runs jobs side by side, on this machine's cores or on a Dask cluster. A job that fails or crashes fails alone."""

import contextlib
import functools
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection
from typing import Any, Protocol, TypeVar

from twin.errors import SolveError, TwinError
from twin.replay import cluster

_Result = TypeVar("_Result")
Progress = Callable[[float], None]
Job = Callable[[Progress], _Result]
"""It must be fit for pickling, and tells the share of its work that is done."""

_alone = threading.Lock()
"""CasADi is for one thread, and a Dask worker may have several."""
_share: Any = None


class _Lane(Protocol):
    """Takes one job at a time."""

    def submit(self, job: Job[_Result]) -> Future[_Result]: ...

    def share(self) -> float: ...


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    jobs: Sequence[Job[_Result]], workers: int, scheduler: str | None, progress: Progress, isolated: bool = False
) -> Generator[tuple[int, _Result | TwinError], None, None]:
    """Each job's index with its result or error, as they end. Closing this stops the rest. `progress` counts jobs.

    Where only one would run at a time they run in this process, unless they are to be `isolated`.
    """
    if not jobs or not (scheduler or isolated or min(workers, len(jobs)) > 1):
        yield from _in_turn(jobs, progress)
        return
    with _cluster(scheduler) if scheduler else _processes(min(workers, len(jobs))) as free:
        started, ended, busy = 0, 0, dict[Future[_Result], tuple[int, _Lane]]()
        while ended < len(jobs):
            while free and started < len(jobs):
                lane = free.pop()
                busy[lane.submit(jobs[started])] = started, lane
                started += 1
            for future in wait(busy, 0.2, FIRST_COMPLETED).done:
                index, lane = busy.pop(future)
                free.append(lane)
                ended += 1
                yield index, _result(future)
            progress(ended + sum(lane.share() for _, lane in busy.values()))


def _in_turn(jobs: Sequence[Job[_Result]], progress: Progress) -> Iterator[tuple[int, _Result | TwinError]]:
    def tell(ended: int, share: float) -> None:
        progress(ended + share)

    for index, job in enumerate(jobs):
        try:
            yield index, job(functools.partial(tell, index))
        except TwinError as error:
            yield index, error


def _result(future: Future[_Result]) -> _Result | TwinError:
    try:
        return future.result()
    except TwinError as error:
        return error
    except BrokenProcessPool:
        return SolveError("The process that ran it ended abruptly, as when an FMU crashes or memory runs out.")
    except Exception as error:  # such as Dask's word of a worker that died
        return SolveError(f"{type(error).__name__}: {error}")


def _work(job: Job[_Result]) -> _Result:
    def tell(share: float) -> None:
        if _share is not None:
            _share.value = share

    with _alone:
        return job(tell)


class _Process:
    """A pool of one, since a pool loses all its jobs when one of its processes dies."""

    def __init__(self, scratch: str, lifeline: Connection) -> None:
        self._context = multiprocessing.get_context("spawn")
        self._share = self._context.RawValue("d")
        self._arguments = scratch, lifeline, self._share
        self.pool = self._fresh()

    def submit(self, job: Job[_Result]) -> Future[_Result]:
        self._share.value = 0.0
        with _deaf_to_interrupts():
            try:
                return self.pool.submit(_work, job)
            except BrokenProcessPool:
                self.pool = self._fresh()
                return self.pool.submit(_work, job)

    def share(self) -> float:
        return float(self._share.value)

    def _fresh(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, self._context, _prepare, self._arguments)


def _prepare(scratch: str, lifeline: Connection, share: Any) -> None:
    """A worker ends when its parent closes the lifeline or dies, and leaves it to the parent to tidy up."""
    global _share
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir, _share = scratch, share

    def watch() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """A process started meanwhile inherits that, so Ctrl-C cannot catch it among its imports."""
    mask = getattr(signal, "pthread_sigmask", None)
    before = mask(signal.SIG_BLOCK, {signal.SIGINT}) if mask else ()
    try:
        yield
    finally:
        if mask:
            mask(signal.SIG_SETMASK, before)


@contextlib.contextmanager
def _processes(count: int) -> Iterator[list[_Lane]]:
    theirs, ours = multiprocessing.Pipe(duplex=False)
    with tempfile.TemporaryDirectory(prefix="twin-workers-", ignore_cleanup_errors=True) as scratch, theirs:
        lanes = [_Process(scratch, theirs) for _ in range(count)]
        try:
            yield list(lanes)
        finally:
            ours.close()
            for lane in lanes:
                lane.pool.shutdown()


class _Remote:
    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, job: Job[_Result]) -> Future[_Result]:
        return self._executor.submit(_work, job)

    def share(self) -> float:
        return 0.0


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[list[_Lane]]:
    with cluster.connected(address) as (executor, workers):
        yield [_Remote(executor)] * (2 * workers)  # so that none waits for its next job
