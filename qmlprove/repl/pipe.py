"""Commands from a pipe: plain text out, and an exit status that sums them all up."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from queue import Empty, Queue
from threading import Thread

from qmlprove import limits
from qmlprove.repl.shell import Shell
from qmlprove.syntax.source import TYPED, Source, Unreadable, decode

PAUSE = 0.1
"""Seconds of silence after which a program at the other end is taken to wait for an answer."""


def _chunks(descriptor: int) -> "Queue[bytes]":
    """A thread reads ahead, since Windows cannot wait on a pipe with a time limit. b"" ends it."""
    chunks: Queue[bytes] = Queue(16)

    def read() -> None:
        with suppress(OSError):
            while chunk := os.read(descriptor, 1 << 16):
                chunks.put(chunk)
        chunks.put(b"")

    Thread(target=read, daemon=True).start()
    return chunks


def _batches(descriptor: int) -> Iterator[tuple[bytes, bool]]:
    """Whole lines as they arrive, and whether the input has ended."""
    data, chunks = b"", _chunks(descriptor)
    while True:
        try:
            chunk = chunks.get(timeout=PAUSE)
        except Empty:
            if data.endswith(b"\n") and b"\0" not in data:
                yield data, False
                data = b""
            continue
        if not chunk:
            yield data, True
            return
        if len(data := data + chunk) > limits.FILE_BYTES:
            raise Unreadable(limits.exceeded("the bytes in a file", limits.FILE_BYTES).cause)


def read_pipe(shell: Shell) -> None:
    lines_done, text = 0, ""
    for data, ended in _batches(sys.stdin.fileno()) if sys.stdin else []:
        text += decode(data)
        if ended or not shell.is_unfinished(text):
            source = Source("\n" * lines_done + text, TYPED)
            lines_done, text = source.text.count("\n"), ""
            shell.submit(source)
            if ended or shell.finished:
                shell.end_of_input(source)
                return
            shell.console.stream.flush()
