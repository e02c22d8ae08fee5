"""Reads a streaming call on a thread of its own.

Ctrl-C may strike the main thread between any two steps. Inside gRPC's Python code, that can leave a
call running with no way to cancel it, or its channel unable to close.
"""

import threading
from collections.abc import Callable, Generator
from queue import SimpleQueue
from typing import Any


def read_stream(start_call: Callable[[], Any], calls: list[Any]) -> Generator[Any, None, None]:
    """Reads each response when it is asked for. However the generator ends, the call does too.

    `calls` is empty, and gets the one call once it has started.
    """
    asked: SimpleQueue[None] = SimpleQueue()
    results: SimpleQueue[Any] = SimpleQueue()
    ended = False

    def read() -> None:
        try:
            calls.append(start_call())
            while not ended:
                results.put(next(calls[0]))
                asked.get()
            calls[0].cancel()
        except Exception as error:  # StopIteration too.
            results.put(error)

    try:
        threading.Thread(target=read, daemon=True).start()
        while not isinstance(result := results.get(), Exception):
            yield result
            asked.put(None)
        if not isinstance(result, StopIteration):
            raise result
    finally:
        ended = True
        asked.put(None)
        for call in calls:
            call.cancel()
