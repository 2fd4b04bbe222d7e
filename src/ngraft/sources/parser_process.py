"""Running a parser in a child process, where it can be stopped and where it may crash."""

import multiprocessing
import signal
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, Generic, Self, TypeVar

from ngraft.text.formats.account import Unreadable

Result = TypeVar("Result")


def _serve(function: Callable[..., Any], pipe: Connection, parents_end: Connection) -> None:
    parents_end.close()
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    while True:
        try:
            seconds, arguments = pipe.recv()
        except (EOFError, OSError):
            return
        # The default action of the alarm ends the process, even inside compiled code.
        signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            outcome = function(*arguments)
        except Unreadable as error:
            outcome = error
        except Exception as error:
            outcome = Unreadable(f"parser failed ({type(error).__name__})")
        signal.setitimer(signal.ITIMER_REAL, 0)
        pipe.send(outcome)


class ParserProcess(Generic[Result]):
    """Calls `function` with a time limit. Whatever goes wrong is raised as Unreadable."""

    def __init__(self, function: Callable[..., Result]) -> None:
        self._function = function
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("fork")
        self._pipe, childs_end = context.Pipe()
        arguments = (self._function, childs_end, self._pipe)
        self._process = context.Process(target=_serve, args=arguments, daemon=True)
        self._process.start()
        childs_end.close()

    def submit(self, seconds: float, *arguments: Any) -> None:
        self._pipe.send((max(seconds, 0.001), arguments))

    def result(self) -> Result:
        try:
            outcome: Result = self._pipe.recv()
        except (EOFError, OSError):
            self._process.join()
            timed_out = self._process.exitcode == -signal.SIGALRM
            self._pipe.close()
            self._start()
            raise Unreadable("timed out in parsing" if timed_out else "parser crashed") from None
        if isinstance(outcome, Unreadable):
            raise outcome
        return outcome

    def __call__(self, seconds: float, *arguments: Any) -> Result:
        self.submit(seconds, *arguments)
        return self.result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()
