"""Whether the first words of a file's lines are utterance ids."""

import re
from collections.abc import Sequence
from pathlib import Path

MIN_SHARE = 0.75
KALDI_FILES = ("wav.scp", "utt2spk", "segments", "feats.scp")
LABEL = re.compile(
    r"(?i:(?:u|utt|utterance|id|spk|speaker|seg|segment|clip|file|sample|rec|audio|call|sent|line)"
    r"(?:[-_]?\d[\w.-]*|_\w+))"
    r"|\S*[^\d\s.,:]0\d{2,}\S*|\S*[-_]0\d\S*|0\d{2,}\S*"  # padded with zeros
    r"|\S*_\d+\S*|\S*\d_\S+|\d+-\d+-\d+\S*"
    r"|(?=\S*\d)(?=\S*[a-f])[\da-f-]{8,}"  # a hash
    r"|\S+\.(?i:wav|flac|mp3|ogg|opus|m4a|sph)"
)
DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-\d\d?-\d{4}")
# Alone, each of these could be a term. A whole column of them is not.
LIKELY_LABEL = re.compile(r"(?=\S*\d)[a-z\d]+(?:[-_.][a-z\d]+){2,}|[a-z]+[-_]?\d+[-_]\w+")
NUMBERED = re.compile(r"((?:[^\W\d]+[-_]?)?)(\d{1,9})")


def mostly(signs: Sequence[object]) -> bool:
    """Whether so many lines show a format's sign that the others are faults in it."""
    return sum(map(bool, signs)) >= max(MIN_SHARE * len(signs), 1)


def in_kaldi_folder(path: Path) -> bool:
    return path.name == "text" and any((path.parent / name).exists() for name in KALDI_FILES)


def _counted(keys: list[str]) -> bool:
    """Whether the keys are one stem with a running number. B1, B2 or Q1, Q2 are terms instead."""
    parts = [NUMBERED.fullmatch(key) for key in keys]
    stems = {p[1] for p in parts if p}
    numbers = [int(p[2]) for p in parts if p]
    if not all(parts) or len(stems) > 1 or (stem := stems.pop()) != stem.lower():
        return False
    return min(numbers) <= 1 and max(numbers) <= (2 if stem else 1) * len(numbers)


def have_ids(lines: list[str]) -> bool:
    """Whether the lines start with utterance ids."""
    keys = [line.split(maxsplit=1)[0] for line in lines]
    if keys == lines or any(map(DATE.fullmatch, keys)):
        return False
    if mostly(list(map(LABEL.fullmatch, keys))):
        return True
    if len(set(keys)) < max(len(keys), 2):
        return False
    return mostly(list(map(LIKELY_LABEL.fullmatch, keys))) or _counted(keys)


def odd_ids(keys: Sequence[str]) -> list[str]:
    """Return the ids that end in a word, where nearly all others end in a number."""
    is_numbered = [key[-1].isdigit() for key in keys]
    odd = [key for key in keys if key[-2:].isalpha()] if mostly(is_numbered) else []
    return odd if len(odd) == 1 else []
