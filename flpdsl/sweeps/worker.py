"""The life of one local worker. It imports nothing slow before it is watching its parent."""

import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import Connection


def serve(line: Connection) -> None:
    # Ctrl-C is for the parent. Here it would cut a search short, which would then pass for a whole one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    from flpdsl.sweeps.work import solve_order

    with suppress(EOFError, ConnectionError):
        while True:
            line.send(solve_order(line.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
