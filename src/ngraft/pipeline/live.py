"""The view of a run in a terminal: a line for each stage that has begun."""

import shutil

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

from ngraft.pipeline.display import Display

SPARE_LINES = 4
WHOLE = "whole run"  # its jobs differ too much in length for a time left


class _TimeLeft(TimeRemainingColumn):
    def render(self, task: Task) -> Text:
        if task.finished or task.description == WHOLE or task.time_remaining is None:
            return Text()
        return super().render(task).append(" left")


class LiveView(Display):
    def __init__(self) -> None:
        super().__init__()
        status = TextColumn(
            "{task.fields[status]}", markup=False, table_column=Column(ratio=1, no_wrap=True)
        )
        self._progress = Progress(
            SpinnerColumn(finished_text="✓"),
            TextColumn("{task.description}"),
            BarColumn(12),
            TimeElapsedColumn(),
            _TimeLeft(compact=True),
            status,
            console=Console(stderr=True),
            refresh_per_second=4,
            speed_estimate_period=600,
            expand=True,
        )
        self._lines: dict[str, TaskID] = {}

    def close(self) -> None:
        if self._lines:
            self._progress.stop()

    def _line(self, name: str) -> TaskID:
        if not self._lines:  # only now, since an inspection prints to the terminal itself
            self._progress.start()
        if name not in self._lines:
            self._lines[name] = self._progress.add_task(name, status="")
            self._progress.update(self._lines[name], advance=1e-9)  # the pace counts from here
        return self._lines[name]

    def print(self, line: str) -> None:
        self._progress.console.out(line, highlight=False)

    def show_status(self, stage: str, label: str, text: str) -> None:
        self.show_jobs(stage)
        self._progress.update(self._line(stage), status=text)

    def show_count(self, stage: str, text: str) -> None:
        self.show_status(stage, stage, text)

    def show_jobs(self, stage: str) -> None:
        jobs = sum(each.jobs for each in self.stages.values())
        ended = sum(len(each.finished) for each in self.stages.values())
        status = f"{ended} of {jobs} jobs"
        self._progress.update(self._line(WHOLE), total=jobs, completed=ended, status=status)
        progress = self.stages[stage]
        self._progress.update(self._line(stage), total=progress.jobs, completed=progress.jobs_done)
        self._hide_oldest_lines()

    def _hide_oldest_lines(self) -> None:
        tasks = self._progress.tasks
        surplus = len(tasks) + SPARE_LINES - shutil.get_terminal_size().lines
        finished = [task for task in tasks if task.finished]
        for task in finished[: max(surplus, 0)]:
            self._progress.update(task.id, visible=False)
