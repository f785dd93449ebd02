"""Shares work among the cores. Threads would spend their time waiting for the GIL."""

import marshal
import os
from typing import Any, Callable, Dict, List, Tuple, TypeVar

Result = TypeVar("Result")

MAX_PROCESSES = 16
# Each job has a ticket of one byte, and all must fit into a pipe at once.
MAX_JOBS = 256


class KilledError(Exception):
    """A child ended without an answer, and may have left a job half done."""


def run_jobs(
    count: int, job: Callable[[int], Result], progress: Callable[[int], None]
) -> List[Result]:
    """What a child fails at is done again here, so every error is raised in this process."""
    tickets, inlet = os.pipe()
    os.write(inlet, bytes(range(count)))
    os.close(inlet)
    children: List[Tuple[int, int]] = []
    results: Dict[int, Result] = {}
    try:
        try:
            for _ in range(min(count_cores(), MAX_PROCESSES, count) - 1):
                children.append(start_child(tickets, job))
        except (OSError, RuntimeError):
            pass  # No more processes are allowed, so fewer do the work.
        for ticket in iter(lambda: os.read(tickets, 1), b""):
            progress(ticket[0])
            results[ticket[0]] = job(ticket[0])
        for _, outlet in children:
            with open(outlet, "rb", closefd=False) as answer:
                try:
                    results.update(marshal.loads(answer.read()))
                except EOFError:
                    raise KilledError from None
    finally:
        # With no ticket left, each child ends after the job at hand.
        os.read(tickets, MAX_JOBS)
        os.close(tickets)
        for _, outlet in children:
            os.close(outlet)
        for child, _ in children:
            try:
                os.waitpid(child, 0)
            except ChildProcessError:
                pass  # The caller ignores SIGCHLD, and then the wait ends like this.
    return [results[index] if index in results else job(index) for index in range(count)]


def start_child(tickets: int, job: Callable[[int], Result]) -> Tuple[int, int]:
    parent = os.getpid()
    outlet, inlet = os.pipe()
    child = os.fork()
    if child:
        os.close(inlet)
        return child, outlet
    results: Dict[int, Any] = {}
    try:
        os.close(outlet)
        for ticket in iter(lambda: os.read(tickets, 1), b""):
            if os.getppid() != parent:
                break
            results[ticket[0]] = job(ticket[0])
    finally:
        try:
            with open(inlet, "wb") as answer:
                answer.write(marshal.dumps(results))
        finally:
            os._exit(0)


def count_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
