"""Transcripts as meeting tools and video sites save them: with speakers' names and time stamps."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

import regex

from ngraft.text.formats.account import LeftOut
from ngraft.util.notes import examples

CLOCK = r"\d{1,2}:\d{1,2}(?::\d{1,2})?(?:[.,:]\d{1,3})?(?: ?[AP]M)?"
SPAN = rf"{CLOCK}(?: *(?:-+>|[-–,]) *{CLOCK})?"
SECONDS = r"\d+\.\d+s? *-+> *\d+\.\d+s?"
# Besides brackets: f4's stamps, MicroDVD's frames, and the tags of lyrics.
BRACKETED_TIME = regex.compile(
    rf"[\[(<](?:{SPAN}|{SECONDS})[\])>]:?|#{CLOCK}-\d#|^\{{\d+\}}\{{\d+\}}"
    r"|^\[(?:ar|ti|al|by|length|offset):.*\]$"
)
LABEL_TIMES = r"\d+[.,]\d{3,} \d+[.,]\d{3,}"  # Audacity's
LEADING_TIME = regex.compile(rf"(?:{SPAN}|{LABEL_TIMES})(?::?\s+(?:[-–|]\s+)?|$)")
TIME_IN_WORDS = regex.compile(r"(?:\d+ (?:hour|minute|second)s?(?:, |$))+")  # YouTube repeats it so
WORD = r"[\p{Lu}\p{Lo}][\p{L}\p{M}\d_.'’-]{0,24}"
NAME_PART = rf"{WORD}|\d{{1,3}}|van|von|de|der|da|la"
NAME = rf"(?:{WORD}(?:,? (?:{NAME_PART})){{0,3}}|(?:speaker|spk)[ _]?\d+)(?: \([^()]{{1,30}}\))?"
COLON = r"(?:\*\*)? ?(?::(?:\*\*)?(?=\s|$)|：)"
LABEL = regex.compile(rf"(?:>> *|- )?(?:\*\*)?(?:\[(?<name>{NAME})\]:?|(?<name>{NAME}){COLON})\s*")
HEADING = regex.compile(rf"\[?(?<name>{NAME})\]?[ \t|,-]+[\[(]?{SPAN}[\])]?:?")
NAME_ALONE = regex.compile(NAME)
ROLE = re.compile(
    r"(?i)(?:speaker|spk|sprecher|locuteur|hablante|mluvčí|спикер|说话人|发言人)[ _]?\w{0,3}"
    r"|unknown speaker|(?:agent|caller|customer|operator|interviewe[re]|moderator)(?: \w+)?"
)
MIN_SHARE_OF_LINES = 0.15


@dataclass(frozen=True)
class Dialogue:
    """The spoken lines of a transcript, and the time stamps and speakers taken out of them."""

    lines: list[str]  # "" where the speaker changes
    times: list[str]
    speakers: list[str]  # as often as they are named

    @property
    def left_out(self) -> list[LeftOut]:
        names = f"speakers' names ({examples(Counter(dict.fromkeys(self.speakers, 1)))})"
        return [LeftOut("time stamps", self.times), LeftOut(names, self.speakers)]


def _has_times(lines: list[str]) -> bool:
    """Whether the lines carry time stamps.

    A time that starts a sentence is speech, unless nearly all lines start with one.
    """
    sure = sum(
        bool(BRACKETED_TIME.search(line) or LEADING_TIME.fullmatch(line) or HEADING.fullmatch(line))
        for line in lines
    )
    leading = [line[m.end() :] for line in lines if (m := LEADING_TIME.match(line))]
    stamped = sum(not rest[:1].islower() for rest in leading)
    if len(leading) > 4:
        stamped = len(leading)
    alone = len(lines) <= 2 and bool(BRACKETED_TIME.match(lines[0]) or HEADING.fullmatch(lines[0]))
    return (
        alone
        or sure >= max(2, MIN_SHARE_OF_LINES * len(lines))
        or stamped >= max(2, 0.75 * len(lines))
    )


def _speakers(lines: list[str], is_transcript: bool) -> set[str]:
    """The labels at the starts of lines, if they are speakers' names.

    Names recur or are roles. The terms of a glossary, or a "Note:", do neither.
    """
    names = Counter(m["name"] for line in lines if (m := LABEL.match(line)))
    roles = any(map(ROLE.fullmatch, names))
    recur = len(names) > 1 and len(names) <= 0.75 * names.total()
    min_share = 0 if roles and is_transcript else MIN_SHARE_OF_LINES
    common = names.total() >= min_share * len(lines)
    if is_transcript:
        convincing = roles or names.total() > 1 or len(lines) == 1
    else:
        convincing = roles or (recur and names.total() >= 0.3 * len(lines))
    return set(names) if common and convincing else set()


def read_dialogue(lines: list[str], timed: bool = False, certain: bool = False) -> Dialogue | None:
    """Take time stamps and speakers out of a transcript; None if the lines do not look like one.

    `timed` says that the times were kept apart, as in subtitles; `certain`, that it is a
    transcript.
    """
    lines = [line for line in (" ".join(line.split()) for line in lines) if line]
    if not lines:
        return None
    times: list[str] = []
    speakers = []
    rest = lines
    if not timed and (certain or _has_times(lines[:2000])):
        rest = []
        after_time = False
        # Teams puts the name on a line of its own after the time.
        after_times = Counter(b for a, b in itertools.pairwise(lines) if LEADING_TIME.fullmatch(a))
        names_follow_times = (
            all(map(NAME_ALONE.fullmatch, after_times)) and len(lines) >= 3 * after_times.total()
        )
        # Slack puts it before the time.
        before_times = Counter(a for a, b in itertools.pairwise(lines) if LEADING_TIME.fullmatch(b))
        names_lead_times = (
            lines[0] in before_times
            and all(map(NAME_ALONE.fullmatch, before_times))
            and len(lines) >= 3 * before_times.total()
        )
        for line in lines:
            if after_time and TIME_IN_WORDS.fullmatch(line):
                times.append(line)
                continue
            if names_lead_times and line in before_times:
                speakers.append(line)
                rest.append("")
                continue
            if (heading := HEADING.fullmatch(line)) or (names_follow_times and after_time):
                speakers.append(heading["name"] if heading else line)
                if heading:
                    times.append(line[heading.end("name") :])
                after_time = False
                rest.append("")
                continue
            times += BRACKETED_TIME.findall(line)
            line = " ".join(BRACKETED_TIME.sub(" ", line).split())
            if leading := LEADING_TIME.match(line):
                times.append(leading[0])
                line = line[leading.end() :]
            after_time = not line
            if line:
                rest.append(line)
    names = _speakers([*filter(None, rest)], timed or certain or bool(times))
    last_speaker = None
    spoken = []
    for line in rest:
        if (label := LABEL.match(line)) and label["name"] in names:
            if label["name"] != last_speaker:
                spoken.append("")
            last_speaker = label["name"]
            speakers.append(last_speaker)
            if label.end() < len(line):
                spoken.append(line[label.end() :])
        else:
            spoken.append(line)
    is_dialogue = timed or certain or times or speakers
    return Dialogue(spoken, times, speakers) if is_dialogue else None
