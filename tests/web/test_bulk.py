import bz2
import gzip
import json
from collections import Counter
from types import SimpleNamespace

import pyarrow
import pytest
from backports import zstd
from hypothesis import given
from hypothesis import strategies as st
from pyarrow import parquet
from support.world import prose

from ngraft import NgraftError
from ngraft.sources.bulk.documents import documents, pieces_of
from ngraft.sources.bulk.scan import best_documents, sample_of
from ngraft.sources.bulk.seed_similarity import SeedSimilarity

TEXTS = [" ".join(prose("general" if n % 10 else "printing", n, 9)) for n in range(50)]
JSONL = "".join(json.dumps({"text": text}) + "\n" for text in TEXTS).encode()


def texts_in(source, shards=3, column="text"):
    pieces = pieces_of(str(source), column, shards)
    return sorted(each.text for piece in pieces for each in documents(piece, Counter()))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.jsonl", JSONL),
        (
            "a.JSONL",
            b"\xef\xbb\xbf" + JSONL.replace(b"\n", b"\r\n\r\n").replace(b'"text', b'"Text'),
        ),
        ("a.jsonl.gz", gzip.compress(JSONL)),
        ("a.jsonl", gzip.compress(JSONL)),
        ("a.json.bz2", bz2.compress(JSONL.replace(b'{"text', b'{"index": {}}\n{"text'))),
        ("a.jsonl.zst", zstd.compress(JSONL)),
    ],
    ids=range(6),
)
def test_every_form_of_jsonl_gives_each_document_once(write, name, content):
    assert texts_in(write(name, content)) == sorted(TEXTS)


@given(st.lists(st.text(min_size=1), min_size=1), st.integers(1, 9))
def test_any_cut_into_shards_gives_each_document_once(tmp_path, texts, shards):
    (path := tmp_path / "a.jsonl").write_text("\n".join(json.dumps({"text": t}) for t in texts))
    assert texts_in(path, shards) == sorted(texts)


def test_parquet_is_read_from_disk_and_from_a_hub(tmp_path, monkeypatch):
    from fsspec.implementations.local import LocalFileSystem

    class Hub(LocalFileSystem):
        @classmethod
        def _strip_protocol(cls, path):
            return path.removeprefix("hf://")

    parquet.write_table(pyarrow.table({"body": TEXTS}), tmp_path / "a.parquet", row_group_size=7)
    monkeypatch.setattr("huggingface_hub.HfFileSystem", Hub)
    for source in (tmp_path, f"hf://{tmp_path}", f"hf://{tmp_path}/*.parquet"):
        assert texts_in(source, column="body") == sorted(TEXTS)
    with pytest.raises(NgraftError, match="it has body"):
        texts_in(tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.jsonl", b'{"body": "x"}', "it has body"),
        ("a.jsonl", JSONL.decode().encode("utf-16"), "UTF-16"),
        ("a.jsonl.gz", gzip.compress(JSONL)[:-99], "truncated"),
        ("a.parquet", b"PAR1", "not a whole Parquet"),
        ("a.html", b"<p>", "engine: local"),
    ],
    ids=range(5),
)
def test_a_bad_file_is_named_with_its_cause(write, name, content, cause):
    with pytest.raises(NgraftError, match=f"{name}.*{cause}"):
        texts_in(write(name, content))


def test_the_scan_keeps_the_domain_once_and_counts_what_it_skips(write, caplog):
    pieces = pieces_of(str(write("a.jsonl", JSONL * 2 + b'{"text": null}\n{"cut')), "text", 2)
    similarity = SeedSimilarity(prose("printing", "seed", 20), sample_of(pieces))
    kept = best_documents(pieces, similarity, 5)
    assert sorted(document.text for _, document in kept) == sorted(TEXTS[::10])
    assert "1 records: no text" in caplog.text
    assert "1 records: not a JSON object" in caplog.text


def test_a_data_sets_own_files_and_text_stored_as_bytes(write, tmp_path):
    table = pyarrow.table({"text": pyarrow.array(map(str.encode, TEXTS), pyarrow.binary())})
    parquet.write_table(table, tmp_path / "a.parquet", row_group_size=5)
    write("dataset_infos.json", '{"default": {}}')
    pieces = pieces_of(str(tmp_path), "text", 3)
    assert [each.text for piece in pieces for each in documents(piece, Counter())] == TEXTS


def test_a_gated_file_is_named_and_the_scan_goes_on_where_it_failed(write, tmp_path, monkeypatch):
    opened = []
    gated = {"b.jsonl"}

    class Hub:
        def find(self, source):
            return ["a.jsonl", "b.jsonl"]

        def open(self, path, mode):
            opened.append(name := path.removeprefix("hf://"))
            if name in gated:
                error = OSError("403 Client Error")
                error.response = SimpleNamespace(status_code=403)
                raise error
            return write(name, json.dumps({"text": f"the text of {name}"})).open("rb", 0)

    monkeypatch.setattr("huggingface_hub.HfFileSystem", Hub)
    scan = pieces_of("hf://data", "text", 1), len, None, tmp_path / "journal"
    with pytest.raises(NgraftError, match=r"b\.jsonl: the hub refuses it.*HF_TOKEN"):
        best_documents(*scan)
    gated.clear()
    assert len(best_documents(*scan)) == 2
    assert opened == ["a.jsonl", "b.jsonl", "b.jsonl"]
