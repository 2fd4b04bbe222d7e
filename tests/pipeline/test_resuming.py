"""Kills, and several runs in one folder."""

import fcntl
import json
import os
import random
import signal
import subprocess
import sys
import threading
import time
from collections import Counter

import psutil
import pytest
from support.runs import RUN, receipts, result, run
from support.world import PAGES, make_project

from ngraft.util.locks import if_alone, locked
from ngraft.util.temporary import abandoned_files, temporary_beside


@pytest.mark.slow
def test_five_kills_give_the_model_of_a_calm_run_beside_it(tmp_path, server, monkeypatch):
    config = make_project(project := tmp_path / "project", server, fetch={"delay": 0.15})
    (scratch := tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    rng = random.Random(1)

    def progress():
        return len(receipts(project)) + len(server.requests) // 5

    for _ in range(5):
        before = progress()
        with subprocess.Popen(RUN, cwd=project, start_new_session=True) as running:
            while progress() <= before:
                assert running.poll() is None
                time.sleep(0.02)
            time.sleep(rng.uniform(0, 0.4))
            os.killpg(running.pid, signal.SIGKILL)
    # The other run shares the first stages, and has two shards from the crawl on.
    (project / "other.yaml").write_text(json.dumps(config | {"name": "calm", "shards": 2}))
    with subprocess.Popen([*RUN[:-1], "other.yaml"], cwd=project) as other:
        run(project)
    assert other.returncode == 0
    calm = project / "results/calm/adapted.arpa"
    assert result(project, "adapted.arpa").read_bytes() == calm.read_bytes()
    fetches = Counter(request.path for request in server.requests if "/wiki/" in request.path)
    assert len(fetches) == len(PAGES)
    assert fetches.total() <= len(PAGES) + 4  # a kill in the crawl can cost a page
    assert [*project.rglob(".tmp-*"), *scratch.iterdir()] == []


def test_snakemake_and_its_jobs_end_when_only_the_launcher_is_killed(tmp_path, server):
    make_project(tmp_path, server)
    released = threading.Event()
    server.routes["/w/api.php"] = lambda _: released.wait(100) and None
    with subprocess.Popen(RUN, cwd=tmp_path) as launcher:
        while not server.requests:
            assert launcher.poll() is None
            time.sleep(0.05)
        family = psutil.Process(launcher.pid).children(recursive=True)
        launcher.kill()
    _, left = psutil.wait_procs(family, timeout=20)
    released.set()
    assert len(family) >= 2
    assert [each for each in left if each.status() != psutil.STATUS_ZOMBIE] == []
    with if_alone(tmp_path / "results/.stages") as alone:
        assert alone


def test_a_waiting_run_names_the_process_that_it_waits_for(tmp_path, server):
    make_project(tmp_path, server)
    with locked(tmp_path / "results/.stages/ngraft.alive") as lock:
        print("process 77 on login1", file=lock, flush=True)
        with subprocess.Popen(RUN, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as waiting:
            first_line = waiting.stderr.readline()
            waiting.kill()
    assert first_line == "[run] Waiting for another run in this folder: process 77 on login1\n"
    assert not receipts(tmp_path)


def test_locks_work_where_flock_is_a_byte_range_lock_as_on_nfs(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", fcntl.lockf)
    with if_alone(tmp_path) as alone, locked(tmp_path / "cache.lock") as handle:
        fcntl.flock(handle, fcntl.LOCK_SH)  # NFS allows it only on a file that is open for reading
        assert alone


def test_only_the_temporary_files_of_ended_processes_count_as_abandoned(tmp_path):
    script = (
        "from pathlib import Path; from ngraft.util.temporary import temporary_beside\n"
        "temporary_beside(Path('model.arpa')).touch()"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    [left] = tmp_path.iterdir()
    temporary_beside(tmp_path / "model.arpa").touch()
    (tmp_path / ".tmp-notes").touch()
    assert [path for path in abandoned_files(tmp_path) if path.parent == tmp_path] == [left]
