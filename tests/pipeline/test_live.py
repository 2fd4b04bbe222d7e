"""What a run shows in a terminal."""

import os
import pty
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from support.world import make_project

from ngraft.pipeline.live import LiveView
from ngraft.util.progress import LIVE, MAX_EVENT_TEXT, Event, announce

STYLE = re.compile(r"\x1b\[[0-9;?]*[a-zA-Z]")
CLEAR_LINE = "\x1b[2K"


def test_a_terminal_gets_one_view_that_is_drawn_again(tmp_path, server):
    make_project(tmp_path, server)
    ours, theirs = pty.openpty()
    terminal = os.environ | {"TERM": "xterm", "COLUMNS": "100", "LINES": "40"}
    command, shown = [sys.executable, "-m", "ngraft", "run", "config.yaml"], b""
    with subprocess.Popen(command, cwd=tmp_path, env=terminal, stdout=theirs, stderr=theirs) as run:
        os.close(theirs)
        with suppress(OSError):  # how Linux ends a terminal's output
            while data := os.read(ours, 1 << 16):
                shown += data
    os.close(ours)
    last_view = STYLE.sub("", shown.decode().rpartition(CLEAR_LINE)[2])
    assert run.returncode == 0, last_view
    assert shown.count(CLEAR_LINE.encode()) > 10
    assert re.search(r"✓ whole run .* (\d+) of \1 jobs", last_view)
    assert {"fetch", "train", "publish"} <= set(re.findall(r"✓ (\w+)", last_view))
    assert "base + seed" in last_view


def test_a_job_goes_on_when_the_view_is_gone(tmp_path, monkeypatch):
    os.mkfifo(unread := tmp_path / "events")
    for pipe in (unread, tmp_path / "removed"):
        monkeypatch.setenv(LIVE, str(pipe))
        announce(Event("train", "job", 1.0))
    assert list(tmp_path.iterdir()) == [unread]


def test_no_event_of_many_writers_is_lost(monkeypatch, capsys):
    events = [Event("score", str(job), 1.0, "\U0001f600" * MAX_EVENT_TEXT) for job in range(200)]
    with LiveView().drawn() as environment, ThreadPoolExecutor(4) as pool:
        monkeypatch.setenv(LIVE, environment[LIVE])
        list(pool.map(announce, events))
    assert "200 of 200 jobs" in capsys.readouterr().err
