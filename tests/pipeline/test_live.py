"""What a run shows in a terminal."""

import os
import pty
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import msgspec
import pytest
from support.world import make_project

from ngraft.pipeline.display import Display
from ngraft.pipeline.launch import SnakemakeOutcome
from ngraft.util import events

STYLE = re.compile(r"\x1b\[[0-9;?]*[a-zA-Z]")
CLEAR_LINE = "\x1b[2K"


@pytest.mark.slow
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
    monkeypatch.setenv(events.EVENTS_FILE, str(tmp_path / "removed"))
    assert not events.announce(events.JobStarted("train", "job"))
    assert list(tmp_path.iterdir()) == []


def test_no_event_of_many_writers_is_lost(monkeypatch, write):
    monkeypatch.setenv(events.EVENTS_FILE, str(file := write("events", "")))
    sent = [events.JobSaid("score", str(job), "\U0001f600" * 5000) for job in range(200)]
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(events.announce, sent))
    assert set(msgspec.json.Decoder(events.AnyEvent).decode_lines(file.read_bytes())) == set(sent)


def test_the_shards_of_a_stage_count_together():
    display = Display()
    display.show(events.Scheduled({"decode": 2}))
    for job, done in (("a", 10), ("b", 9)):
        display.show(events.JobAdvanced("decode", job, done, 15, "clips"))
    assert display.stages["decode"].describe("clips") == "19 of 30 clips"


def test_the_cause_of_a_failed_run_is_not_an_error_that_a_retry_mended():
    outcome = SnakemakeOutcome()
    outcome.add(events.JobFailed("train", "a", "out of memory"))
    outcome.add(events.JobFinished("train", "a"))
    outcome.add(events.JobFailed("prune", "b", "too small"))
    assert outcome.cause == "too small"
