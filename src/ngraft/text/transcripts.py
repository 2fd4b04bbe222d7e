"""The transcript formats of speech toolkits: Kaldi text, TRN, STM and Phonexia's phxstm."""

import re
from dataclasses import dataclass

from ngraft.errors import NgraftError

Lines = list[tuple[int, str]]
TAG = re.compile(r"<[^<>\s]*>")
BRACKETED = re.compile(r"\[[^\[\]]*\]")
NOISE = re.compile(
    r"\[(?:noise|laugh\w*|music|applause|cough\w*|breath\w*|sil\w*|unk\w*|inaudible|crosstalk"
    r"|unintelligible|vocalized-noise)[^\[\]]*\]|\+\+\w+\+\+",
    re.IGNORECASE,
)
ALTERNATIVES = re.compile(r"\{([^{}/]*)/[^{}]*\}")
TRN_LINE = re.compile(r"(.*?)\s*\(([^()\s]+)\)")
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


def without_tags(text: str, brackets_are_noise: bool = False) -> str:
    """Remove <hes>, <sil>, <unk> and noises. Phonexia puts foreign words in brackets."""
    text = (BRACKETED if brackets_are_noise else NOISE).sub(" ", TAG.sub(" ", text))
    return " ".join(ALTERNATIVES.sub(r"\1", text).split())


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
    """A Kaldi table: an id, then the rest of the line."""
    table: dict[str, str] = {}
    for number, line in lines:
        key, *rest = line.split(maxsplit=1)
        if key in table:
            raise NgraftError(f"{name}, line {number}: the id {key} is repeated. Make ids unique.")
        table[key] = "".join(rest).strip()
    return table


def is_trn(lines: Lines) -> bool:
    return all(line.endswith(")") and TRN_LINE.fullmatch(line) for _, line in lines)


def parse_trn(lines: Lines, name: str) -> dict[str, str]:
    return parse_table([(n, TRN_LINE.sub(r"\2 \1", line)) for n, line in lines], name)


def has_utterance_ids(lines: Lines) -> bool:
    """Whether every line starts with a distinct label such as `spk1-0042`."""
    ids = [line.split()[0] for _, line in lines]
    labelled = all(re.search(r"[\d_]", key) and not re.fullmatch(r"\d+[.)]", key) for key in ids)
    return len(ids) > 1 and labelled and len(set(ids)) == len(ids)
