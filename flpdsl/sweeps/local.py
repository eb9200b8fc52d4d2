"""Solves orders in processes on this computer.

The standard pools would lose every pending run when one worker dies, and outlive a parent that is killed.
"""

import multiprocessing
import signal
import threading
from collections import deque
from collections.abc import Generator, Iterator, Mapping
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import cast

from flpdsl.sweeps.executors import Done
from flpdsl.sweeps.planning import Order
from flpdsl.sweeps.work import failure, warm_up
from flpdsl.sweeps.worker import serve


class Processes:
    def __init__(self, workers: int) -> None:
        self._count = workers
        self._workers: dict[Connection, BaseProcess] = {}

    def solve(self, orders: Mapping[int, Order]) -> Generator[Done, None, None]:
        waiting, busy = deque(orders), dict[Connection, int]()
        try:
            idle = [self._hire() for _ in range(min(self._count, len(orders)))]
            if idle:
                warm_up()  # here and once, or each worker would compile the engine for itself
            while waiting or busy:
                while waiting and len(busy) < self._count:
                    line = idle.pop() if idle else self._hire()
                    busy[line] = waiting.popleft()
                    with suppress(OSError):  # a dead worker is noticed when its answer is read
                        line.send(orders[busy[line]])
                for line in cast(list[Connection], wait(list(busy))):
                    try:
                        result, lasting = line.recv()
                        idle.append(line)
                    except (EOFError, OSError):
                        result, lasting = failure("its worker ended early, perhaps for want of memory"), False
                    yield Done(busy.pop(line), result, lasting)
        finally:
            self._dismiss()

    def _hire(self) -> Connection:
        # A fork would copy locks that Numba's threads may hold.
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        worker = context.Process(target=serve, args=(theirs,), daemon=True)
        with _ignoring_interrupts():
            worker.start()
            self._workers[ours] = worker
        theirs.close()
        return ours

    def _dismiss(self) -> None:
        for worker in self._workers.values():
            worker.kill()
        while self._workers:
            line, worker = self._workers.popitem()
            worker.join()
            line.close()


@contextmanager
def _ignoring_interrupts() -> Iterator[None]:
    """A child inherits this, so Ctrl-C cannot catch it while it starts."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
