"""Swapping a run's files into a results folder in which the user also works."""

import itertools
import json
import os
from types import SimpleNamespace

import pytest

from ngraft import NgraftError
from ngraft.pipeline import publishing
from ngraft.report.receipts import Receipt
from ngraft.util.files import write_record
from ngraft.util.hashing import checksum

FIRST = {"adapted.arpa": "one", "vocabulary.tsv": "ink", "export/vosk/lm.arpa": "one"}
SECOND = {"adapted.arpa": "two", "vocabulary.tsv": "toner"}


@pytest.fixture
def publish(tmp_path, write):
    keys = map(str, itertools.count())

    def publish(files):
        key = next(keys)
        made = {f"files/{n}": checksum(write(f"{key}/files/{n}", t)) for n, t in files.items()}
        receipt = Receipt(
            stage="report", checksums=made, warnings=[], notes=[], error=None, provisional=False
        )
        job = SimpleNamespace(stage="report", key=key, receipt=tmp_path / key / "summary.json")
        write_record(job.receipt, receipt)
        results = tmp_path / "results"
        publishing.publish(
            publishing.Publication(results, results / f".published-{key}.json", [job], [])
        )

    return publish


def visible(tmp_path):
    """Return the results' texts by their names, with the date left out of `set-aside`."""
    texts = {}
    for path in (tmp_path / "results").rglob("[!.]*.*"):
        parts = path.relative_to(tmp_path / "results").parts
        texts["/".join(part for part in parts if not part[0].isdigit())] = path.read_text()
    return texts


def test_a_run_removes_only_what_a_run_made(publish, write, tmp_path):
    publish(FIRST)
    write("results/export/mine.txt", "mine")
    publish(SECOND)
    assert visible(tmp_path) == SECOND | {"export/mine.txt": "mine"}
    assert not (tmp_path / "results/export/vosk").exists()


def test_changed_results_and_files_in_the_way_are_set_aside(publish, write, tmp_path):
    publish(FIRST)
    write("results/export/vosk/lm.arpa", "edited")
    write("results/sweep.tsv", "mine")
    publish(SECOND | {"sweep.tsv": "points"})
    aside = {"set-aside/export/vosk/lm.arpa": "edited", "set-aside/sweep.tsv": "mine"}
    assert visible(tmp_path) == SECOND | {"sweep.tsv": "points"} | aside


def test_edited_terms_stay_through_every_run_with_the_new_list_beside_them(
    publish, write, tmp_path
):
    publish(FIRST)
    write("results/vocabulary.tsv", "edited")
    publish(FIRST)
    assert visible(tmp_path) == FIRST | {"vocabulary.tsv": "edited"}
    for _ in range(2):
        publish(SECOND)
        terms = {"vocabulary.tsv": "edited", "vocabulary.new.tsv": "toner"}
        assert visible(tmp_path) == SECOND | terms


def test_a_full_disk_leaves_the_last_results(publish, tmp_path, monkeypatch):
    def no_space(*_):
        raise OSError(28, "No space left on device")

    publish(FIRST)
    monkeypatch.setattr(publishing.shutil, "copyfile", no_space)
    with pytest.raises(NgraftError, match="No space left"):
        publish(SECOND)
    assert visible(tmp_path) == FIRST


def test_results_without_checksums_are_kept_whatever_their_times(publish, write, tmp_path):
    old = FIRST | {"vocabulary.tsv": "edited", "export/mine.txt": "mine"}
    for name, text in [*old.items(), (".published.json", json.dumps({"stages": []}))]:
        os.utime(write(f"results/{name}", text), (1000, 1000))
    publish(SECOND)
    aside = {f"set-aside/{name}": text for name, text in old.items() if name != "vocabulary.tsv"}
    terms = {"vocabulary.tsv": "edited", "vocabulary.new.tsv": "toner"}
    assert visible(tmp_path) == SECOND | terms | aside
