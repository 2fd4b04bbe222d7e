"""Transcripts as meeting tools and video sites save them: with speakers' names and time stamps."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

import regex

CLOCK = r"\d{1,2}:\d{1,2}(?::\d{1,2})?(?:[.,:]\d{1,3})?(?: ?[AP]M)?"
SPAN = rf"{CLOCK}(?: *(?:-+>|[-–,]) *{CLOCK})?"
SECONDS = r"\d+\.\d+s? *-+> *\d+\.\d+s?"
BRACKETED_TIME = regex.compile(rf"[\[(<](?:{SPAN}|{SECONDS})[\])>]:?")
LEADING_TIME = regex.compile(rf"{SPAN}(?::?\s+(?:[-–|]\s+)?|$)")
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
    lines: list[str]  # "" where the speaker changes
    times: int
    speakers: list[str]


def _has_times(lines: list[str]) -> bool:
    """A time that starts a sentence is speech, unless nearly all lines start so."""
    sure = sum(
        bool(BRACKETED_TIME.search(line) or LEADING_TIME.fullmatch(line) or HEADING.fullmatch(line))
        for line in lines
    )
    leading = [line[m.end() :] for line in lines if (m := LEADING_TIME.match(line))]
    stamped = sum(not rest[:1].islower() for rest in leading) or len(leading) * (len(leading) > 4)
    alone = len(lines) <= 2 and bool(BRACKETED_TIME.match(lines[0]) or HEADING.fullmatch(lines[0]))
    return (
        alone
        or sure >= max(2, MIN_SHARE_OF_LINES * len(lines))
        or stamped >= max(2, 0.8 * len(lines))
    )


def _speakers(lines: list[str], is_transcript: bool) -> set[str]:
    """Names recur or are roles. The terms of a glossary, or a "Note:", do neither."""
    names = Counter(m["name"] for line in lines if (m := LABEL.match(line)))
    roles = any(map(ROLE.fullmatch, names))
    recur = len(names) > 1 and len(names) <= 0.75 * names.total()
    common = names.total() >= (0 if roles and is_transcript else MIN_SHARE_OF_LINES) * len(lines)
    if is_transcript:
        return set(names) if common and (roles or names.total() > 1 or len(lines) == 1) else set()
    return (
        set(names) if common and (roles or (recur and names.total() >= 0.3 * len(lines))) else set()
    )


def read_dialogue(lines: list[str], timed: bool = False, certain: bool = False) -> Dialogue | None:
    """None if the lines show no sign of being one. `timed` if they came from subtitles."""
    lines = [line for line in (" ".join(line.split()) for line in lines) if line]
    if not lines:
        return None
    times = 0
    speakers = []
    rest = lines
    if not timed and (certain or _has_times(lines[:2000])):
        rest = []
        after_time = False
        # Teams puts the name on a line of its own after the time.
        own_line = Counter(b for a, b in itertools.pairwise(lines) if LEADING_TIME.fullmatch(a))
        named = all(map(NAME_ALONE.fullmatch, own_line)) and len(lines) >= 3 * own_line.total()
        for line in lines:
            if (heading := HEADING.fullmatch(line)) or (named and after_time):
                speakers.append(heading["name"] if heading else line)
                times = times + bool(heading)
                line = ""
                after_time = False
                rest.append("")
                continue
            line, bracketed = BRACKETED_TIME.subn(" ", line)
            line = " ".join(line.split())
            leading = LEADING_TIME.match(line)
            times += bracketed + bool(leading)
            line = line[leading.end() :] if leading else line
            after_time = not line
            rest += [line] if line else []
    names = _speakers([*filter(None, rest)], timed or certain or times > 0)
    last = None
    spoken = []
    for line in rest:
        if (label := LABEL.match(line)) and label["name"] in names:
            spoken += [""] * (label["name"] != last)
            last = label["name"]
            speakers.append(last)
            spoken += [line[label.end() :]] * (label.end() < len(line))
        else:
            spoken.append(line)
    found = timed or certain or times or speakers
    return Dialogue(spoken, times, list(dict.fromkeys(speakers))) if found else None
