"""Jobs on all processors. Each has a forked process, which shares the circuit and gives its memory back at the end."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")

# Each takes some hundreds of megabytes.
MOST_WORKERS = 4


def side_by_side(work: Callable[[Job], Result], jobs: Sequence[Job]) -> Iterator[Result]:
    """In the order in which they finish."""
    workers = min(len(jobs), len(os.sched_getaffinity(0)), MOST_WORKERS)
    if workers < 2:
        yield from map(work, jobs)
        return
    waiting = list(reversed(jobs))
    running: dict[Connection, BaseProcess] = {}
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                job, (ours, theirs) = waiting.pop(), multiprocessing.Pipe(duplex=False)
                with theirs:
                    forked = multiprocessing.get_context("fork").Process(target=_answer, args=(work, job, theirs))
                    forked.start()
                running[ours] = forked
            ready = wait(list(running))
            with next(each for each in running if each in ready) as pipe:
                try:
                    result = pipe.recv()
                except EOFError:
                    raise ChildProcessError("a part of the proof ended with no answer. Is memory short?") from None
            running.pop(pipe).join()
            yield result
    finally:
        for process in running.values():
            process.kill()
            process.join()


def _answer(work: Callable[[Job], Result], job: Job, pipe: Connection) -> None:
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # Ctrl-C is the parent's, which then ends its workers
    pipe.send(work(job))
