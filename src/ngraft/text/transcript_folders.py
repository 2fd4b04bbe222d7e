"""Choosing one text per recording, in a folder that has its transcript in several formats."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import read_json

RECEIPTS = Path(".ngraft", "v1")  # in a folder of `transcribe -o`
BY_PREFERENCE = (".txt", ".srt", ".vtt", ".tsv", ".json", ".ctm")  # as people edit them
MIN_SHARED_WORDS = 0.7
WORD = re.compile(r"[a-z]+|\w")  # other scripts go by the letter, since some have no spaces


def file_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _digests_as_written(stem: Path) -> list[str] | None:
    """Return the digests of all that `transcribe` wrote under a name; None if it wrote nothing."""
    for folder in stem.absolute().parents:
        receipt = folder / RECEIPTS / f"{stem.absolute().relative_to(folder)}.json"
        with suppress(NgraftError, ValueError, KeyError):
            return list(read_json(receipt)["written"])
    return None


def last_edited(files: Sequence[Path], written: Sequence[str]) -> Path | None:
    edited = [file for file in files if file_digest(file.read_bytes()) not in written]
    return max(edited, key=lambda file: file.stat().st_mtime, default=None)


def _are_alike(one: str, other: str) -> bool:
    ours, theirs = (Counter(WORD.findall(text.lower())) for text in (one, other))
    return (ours & theirs).total() >= MIN_SHARED_WORDS * max(ours.total(), theirs.total())


def one_per_recording(files: Sequence[Path], text_of: Callable[[Path], str]) -> list[Path]:
    """Leave out the other formats of a transcript. One that was edited wins, the latest first."""
    groups = defaultdict[Path, list[Path]](list)
    for file in files:
        if file.suffix.lower() in BY_PREFERENCE:
            groups[file.with_suffix("")].append(file)
    copies = set[Path]()
    for stem, group in groups.items():
        if len(group) < 2:
            continue
        first, *others = sorted(group, key=lambda file: BY_PREFERENCE.index(file.suffix.lower()))
        if (written := _digests_as_written(stem)) is None:
            text = text_of(first)
            copies.update(file for file in others if _are_alike(text, text_of(file)))
        else:
            copies.update({*group} - {last_edited([first, *others], written) or first})
    return [file for file in files if file not in copies]
