"""Faults of the machine give one message, and no traceback."""

import os
import subprocess
import sys

import pytest
from support.commands import ngraft
from support.runs import run
from support.world import make_project

from ngraft.config.resolve import resolve


def test_a_full_disk_under_the_output(write):
    command = [sys.executable, "-m", "ngraft", "normalize", write("a.txt", "Some words.")]
    with open("/dev/full", "w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode
    assert done.stderr.splitlines()[-1].startswith("Error: The output cannot be written: No space")
    assert "Traceback" not in done.stderr


def test_a_home_that_cannot_be_written(tmp_path, server, write, monkeypatch):
    make_project(tmp_path, server)
    monkeypatch.setenv("HOME", str(write("home", "a file, since root may write anywhere")))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    assert "$XDG_CACHE_HOME moves" in run(tmp_path, "-n", fails=True).stderr


def test_takes_that_cannot_be_stored(write):
    sentences = write("sentences.txt", "Read this aloud.")
    refusal = ngraft("record", sentences, "-o", sentences / "takes", fails=True).stderr
    assert f"takes{os.sep}" in refusal or "takes:" in refusal


def test_a_name_that_is_too_long_for_a_folder(write, tmp_path):
    arguments = [write("a.txt", "Some words."), "--pages", tmp_path, "--name", "ก" * 100]
    assert "200 bytes" in ngraft("adapt", *arguments, cwd=tmp_path, fails=True).stderr


@pytest.mark.parametrize("name", ["none", "null", "off", "2024"])
def test_a_path_is_a_path(name, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(f"{name}/page.txt", "Some words.")
    given = {"name": "a", "language": "en", "seed": ".", "base_model": "none"}
    config = resolve(given | {"search": {"engine": "local", "pages": name}})
    assert config.search.local_pages == [name]
