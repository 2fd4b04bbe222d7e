"""The view of a run in a terminal: a line for each stage that has begun."""

import os
import shutil
import tempfile
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec
from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    Task,
    TaskID,
    TextColumn,
    TimeElapsedColumn,
    TimeRemainingColumn,
)
from rich.table import Column
from rich.text import Text

from ngraft.util.progress import LIVE, Event

SPARE_LINES = 4
WHOLE = "whole run"  # its jobs differ too much in length for a time left


class _TimeLeft(TimeRemainingColumn):
    def render(self, task: Task) -> Text:
        if task.finished or task.description == WHOLE or task.time_remaining is None:
            return Text()
        return super().render(task).append(" left")


class LiveView:
    def __init__(self) -> None:
        said = TextColumn(
            "{task.fields[said]}", markup=False, table_column=Column(ratio=1, no_wrap=True)
        )
        self._progress = Progress(
            SpinnerColumn(finished_text="✓"),
            TextColumn("{task.description}"),
            BarColumn(12),
            TimeElapsedColumn(),
            _TimeLeft(compact=True),
            said,
            console=Console(stderr=True),
            refresh_per_second=4,
            speed_estimate_period=600,
            expand=True,
        )
        self._shares = defaultdict[str, dict[str, float]](dict)  # per stage and job
        self._lines: dict[str, TaskID] = {}

    def show(self, line: str) -> None:
        """Print it above the view."""
        self._progress.console.out(line, end="", highlight=False)

    def _follow(self, pipe: Path) -> None:
        with pipe.open("rb") as lines:
            for line in lines:
                self._update(msgspec.json.decode(line, type=Event))

    @contextmanager
    def drawn(self) -> Iterator[dict[str, str]]:
        """Yields the environment in which events reach the view."""
        with tempfile.TemporaryDirectory() as folder, self._progress:
            pipe = Path(folder, "events")
            os.mkfifo(pipe)
            reader = threading.Thread(target=self._follow, args=[pipe], daemon=True)
            reader.start()
            with pipe.open("wb"):  # the reader goes on until the last writer has left
                yield {LIVE: str(pipe)}
            reader.join()

    def _line(self, name: str, jobs: int, done: float, said: str) -> None:
        if name not in self._lines:
            self._lines[name] = self._progress.add_task(name, total=jobs, said="")
            self._progress.update(self._lines[name], advance=1e-9)  # the pace counts from here
        self._progress.update(self._lines[name], total=jobs, completed=done)
        if said:
            self._progress.update(self._lines[name], said=said)

    def _update(self, event: Event) -> None:
        shares = self._shares[event.stage]
        shares[event.job] = max(shares.get(event.job, 0), event.share or 0)
        if event.share is None:
            return
        every = [share for jobs in self._shares.values() for share in jobs.values()]
        ended = every.count(1)
        self._line(WHOLE, len(every), ended, f"{ended} of {len(every)} jobs")
        self._line(event.stage, len(shares), sum(shares.values()), event.text)
        tasks = self._progress.tasks
        room = shutil.get_terminal_size().lines - SPARE_LINES
        for task in [task for task in tasks if task.finished][: max(len(tasks) - room, 0)]:
            self._progress.update(task.id, visible=False)
