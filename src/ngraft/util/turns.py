"""Threads that work one at a time, so that a long job holds up no short one and can be stopped."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_give_way = ContextVar[Callable[[], None]]("give way", default=lambda: None)


class Stopped(Exception):
    """Raised in a job whose result nobody wants any more."""


def give_way() -> None:
    """Let the other jobs have a turn. Outside `Turns.taken` this does nothing."""
    _give_way.get()()


class Turns:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting = deque[threading.Event]()  # the first is at work

    def _wait(self, stop: threading.Event) -> None:
        with self._changed:
            self._waiting.append(stop)
            self._changed.wait_for(lambda: self._waiting[0] is stop)
        if stop.is_set():
            raise Stopped

    def _leave(self) -> None:
        with self._changed:
            self._waiting.popleft()
            self._changed.notify_all()

    @contextmanager
    def taken(self, stop: threading.Event) -> Iterator[None]:
        """Run the block in turns with the others. Once `stop` is set, `give_way` raises."""

        def next_turn() -> None:
            self._leave()
            self._wait(stop)

        token = _give_way.set(next_turn)
        try:
            self._wait(stop)
            yield
        finally:
            _give_way.reset(token)
            self._leave()
