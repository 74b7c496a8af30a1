"""Shows that long work is going on, and how to stop it."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from qmlprove.terminal.console import Console

PATIENCE = 0.5


@contextmanager
def showing_progress(console: Console) -> Iterator[None]:
    if not console.is_terminal:
        yield
        return
    from threading import Event, Thread

    done, start = Event(), monotonic()

    def tick() -> None:
        while not done.wait(PATIENCE):
            console.status(f"working, {monotonic() - start:.0f} s; Ctrl-C stops it")

    (thread := Thread(target=tick, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        thread.join()
        console.status("")
