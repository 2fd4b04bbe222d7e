"""The transcript formats of speech toolkits: Kaldi text, TRN, STM and Phonexia's phxstm."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from ngraft.errors import NgraftError
from ngraft.text.formats.utterance_ids import have_ids, mostly

Lines = list[tuple[int, str]]
TAG = re.compile(r"<[^<>\s]*>")
BRACKETED = re.compile(r"\[[^\[\]]*\]")
NOISE = re.compile(
    r"\[(?:noise|laugh\w*|music|applause|cough\w*|breath\w*|sil\w*|unk\w*|inaudible|crosstalk"
    r"|unintelligible|vocalized-noise|blank_audio|no.speech)[^\[\]]*\]|\+\+\w+\+\+",
    re.IGNORECASE,
)
ALTERNATIVES = re.compile(r"\{([^{}/]*)/[^{}]*\}")
TRN_LINE = re.compile(r"(.*?) ?\(([^()\s]+)(?: -?\d+)?\)")  # Sphinx adds a score to the id
SPEAKER_AND_NUMBER = re.compile(r"[a-z]+[-_]?\d+[\w-]*|\w+(?:[-_/]\w+){2,}|[a-z]+[-_][a-z]+\d*")
VARIANT = re.compile(r"(?<=\w)\(\d\)")
SECONDS = re.compile(r"\d+\.?\d*|\.\d+|\*")
IGNORED_SEGMENT = "IGNORE_TIME_SEGMENT_IN_SCORING"


@dataclass(frozen=True)
class StmSegment:
    recording: str
    channel: str
    start: float
    end: float
    text: str

    @property
    def ignored(self) -> bool:
        return IGNORED_SEGMENT in self.text.upper()


class TimedWord(NamedTuple):
    text: str
    start: float
    end: float
    confidence: float | None


def without_noises(text: str, removed: Counter[str]) -> str:
    """Remove noise marks such as [laughter] and ++um++, and count them in `removed`."""
    if "[" not in text and "++" not in text:
        return text
    removed.update(NOISE.findall(text))
    return NOISE.sub(" ", text)


def without_tags(
    text: str, brackets_are_noise: bool = False, removed: Counter[str] | None = None
) -> str:
    """Remove <hes>, <sil>, <unk> and noises, and keep the first of { alternatives / ... }.

    Other brackets stay unless `brackets_are_noise`: Phonexia puts foreign words in them.
    """
    noise = BRACKETED if brackets_are_noise else NOISE
    if removed is not None:
        removed.update([*TAG.findall(text), *noise.findall(text)])
        removed.update(
            match[0][match.end(1) - match.start() :] for match in ALTERNATIVES.finditer(text)
        )
    return " ".join(ALTERNATIVES.sub(r"\1", noise.sub(" ", TAG.sub(" ", text))).split())


def parse_stm(lines: Lines, name: str) -> list[StmSegment]:
    segments = []
    for number, line in lines:
        if line.startswith(";;"):
            continue
        try:
            recording, channel, _, start, end, *words = line.split()
            text = " ".join(words[1:] if words and TAG.fullmatch(words[0]) else words)
            segments.append(StmSegment(recording, channel, float(start), float(end), text))
        except ValueError as error:
            raise NgraftError(
                f"{name}, line {number}: not STM. Write `file channel speaker begin end words`."
            ) from error
    return segments


def parse_table(lines: Lines, name: str) -> dict[str, str]:
    """Parse a Kaldi table, whose lines hold an id and then its value."""
    table: dict[str, str] = {}
    for number, line in lines:
        key, *rest = line.split(maxsplit=1)
        if key in table:
            raise NgraftError(f"{name}, line {number}: the id {key} is repeated. Make ids unique.")
        table[key] = "".join(rest).strip()
    return table


def is_trn(lines: Lines, known_ids: Collection[str] = ()) -> bool:
    """Whether each line ends in an utterance id in parentheses.

    A list of terms with their abbreviations, such as "central unit (CPU)", does not count.
    """
    matches = [line.endswith(")") and TRN_LINE.fullmatch(line) for _, line in lines]
    ids = [match[2] for match in matches if match]
    if not mostly(matches):
        return False
    marked = lines[0][1].startswith("<s>") or ids[0] in known_ids
    return (
        marked
        or have_ids([f"{key} ." for key in ids])
        or all(map(SPEAKER_AND_NUMBER.fullmatch, ids))
    )


def parse_trn(lines: Lines, name: str) -> dict[str, str]:
    rows = []
    for number, line in lines:
        if not (match := TRN_LINE.fullmatch(line)):
            raise NgraftError(f"{name}, line {number}: not TRN. Write `words (id)`.")
        rows.append((number, f"{match[2]} {VARIANT.sub('', match[1])}"))
    return parse_table(rows, name)


def has_times(lines: Lines, first: int) -> bool:
    """Whether the column at index `first` and the next one hold seconds."""
    columns = [line.split()[first : first + 2] for _, line in lines[:50]]
    timed = [len(pair) == 2 and all(map(SECONDS.fullmatch, pair)) for pair in columns]
    return mostly(timed) and any("." in value for pair in columns for value in pair)


def channel_number(name: str) -> str:
    """The channel's name in one form: A and B are 1 and 2."""
    return {"a": "1", "b": "2"}.get(name.lower(), name.lower())


def first_alternatives(lines: Lines) -> tuple[Lines, list[str]]:
    """Keep the first of each of sclite's sets of alternatives. Return the other words too."""
    kept = []
    others = []
    is_further = False
    for number, line in lines:
        word = "".join(line.split()[4:5])
        is_mark = word.upper() in ("<ALT_BEGIN>", "<ALT>", "<ALT_END>")
        if is_mark:
            is_further = word.upper() == "<ALT>"
        if is_mark or is_further or (word == "@" and " * " in line):
            others.append(word)
        else:
            kept.append((number, line))
    return kept, others


def parse_ctm(lines: Lines, name: str) -> dict[tuple[str, str], list[TimedWord]]:
    """The words of a CTM file per recording and channel, in order of time."""
    timed: dict[tuple[str, str], list[TimedWord]] = {}
    for number, line in first_alternatives(lines)[0]:
        try:
            recording, channel, start, length, text, *rest = line.split()
            confidence = float(rest[0]) if rest and rest[0].upper() != "NA" else None
            word = TimedWord(text, float(start), float(start) + float(length), confidence)
        except ValueError as error:
            raise NgraftError(
                f"{name}, line {number}: not CTM. Write `file channel begin duration word`."
            ) from error
        timed.setdefault((recording, channel_number(channel)), []).append(word)
    return {key: sorted(words, key=lambda w: w.start + w.end) for key, words in timed.items()}
