"""The speech of subtitles: SRT, WebVTT, SBV, and through pysubs2 ASS, SSA and TTML."""

import html
import re
from itertools import pairwise

from ngraft.text.formats.account import Account, Extracted, LeftOut, Unreadable
from ngraft.text.formats.dialogue import read_dialogue
from ngraft.text.formats.layout import run_together

CUE_TIMES = re.compile(
    r"^[ \t]*(?:(?:\d+:)?\d+:\d\d[.,]\d+\s*-->.*|\d+:\d\d:\d\d\.\d+,\d+:\d\d:\d\d\.\d+[ \t]*)\n",
    re.M,
)
DAMAGED_TIMES = re.compile(
    r"^(?:\d+\n)?[\d:.,]*\d:\d\d[\d:.,]* *[-–—]*>? *[\d:.,]*\d:\d\d[\d:.,]*$", re.M
)
CUE_SETTING = re.compile(r" (?:align|position|line|size|vertical|region|[XY][12]):\S+")
NOTE = re.compile(r"(?:NOTE|STYLE|REGION)\b")
RUBY_READING = re.compile(r"<rt\b[^<>]*>[^<]*")
TAGS = re.compile(r"</?[A-Za-z][^<>\n]*>|<\d[\d:.]*>|\{\\[^{}\n]*\}")
SOUNDS = re.compile(r"\[[^\[\]\n]*\](?!:)|♪|^\s*(?:-(?!\d)|>>)\s*|\([A-Z ]+\)(?!:)", re.M)
OTHER_FORMATS = {
    "ass": re.compile(r"\s*\[Script Info\]", re.I),
    "ttml": re.compile(r"[^>]*>?\s*<tt[\s>]"),
}


def _other_format(text: str) -> str | None:
    return next((name for name, start in OTHER_FORMATS.items() if start.match(text[:500])), None)


def is_subtitles(text: str) -> bool:
    head = text.lstrip()[:300]
    return head[:6].upper() == "WEBVTT" or bool(CUE_TIMES.search(head) or _other_format(text))


def _cues(text: str, notes: list[str]) -> list[str]:
    """Return the text of each cue, and add what stands between them to `notes`."""
    if name := _other_format(text):
        import pysubs2

        try:
            events = pysubs2.SSAFile.from_string(text, format_=None if name == "ass" else name)
        except Exception as error:  # it lets its parsers' many errors through
            raise Unreadable("damaged subtitles") from error
        return [event.plaintext for event in events if not event.is_comment]
    cues = []
    head, *parts = CUE_TIMES.split(text + "\n")
    notes += [head] if head.lstrip()[:6].upper() == "WEBVTT" else []
    for place, part in enumerate(parts, 1):
        # A cue ends at a blank line. What follows is the next one's number or name, or a note.
        *blocks, last = re.split(r"\n[ \t]*\n", part.strip("\n "))
        if place == len(parts):
            blocks.append(last)
        elif not blocks and not part.startswith("\n"):
            blocks.append(re.sub(r"\n\d+\Z", "", last))
        elif (not blocks or part.rstrip(" ").endswith("\n\n")) and not last.strip().isdigit():
            blocks.append(last)
        elif "\n" not in last.strip():
            notes.append(last)
        notes += filter(NOTE.match, blocks)
        cues.append("\n".join(block for block in blocks if not NOTE.match(block)))
    return cues


def _plain(text: str) -> str:
    return html.unescape(TAGS.sub("", RUBY_READING.sub("", text)))


def _spoken_lines(cue: str) -> list[str]:
    """The lines of a cue, without tags and descriptions of sounds."""
    text = SOUNDS.sub("", _plain(DAMAGED_TIMES.sub("", cue)))
    return [line for raw in text.split("\n") if (line := " ".join(raw.split()))]


def read_subtitles(text: str) -> Extracted:
    """The spoken text of subtitles, with sentences joined across cues and no speakers' names."""
    notes: list[str] = []
    written = _cues(text, notes)
    cues = list(map(_spoken_lines, written))
    # Rolling captions start each cue with the line before.
    carried = sum(len(b) > 1 and a[-1:] == b[:1] for a, b in pairwise(cues))
    lines = [line for cue in cues for line in cue]
    repeats = []
    if carried > len(cues) / 4:
        repeats = [b for a, b in pairwise(lines) if a == b]
        lines = [b for a, b in pairwise(["", *lines]) if a != b]
    dialogue = read_dialogue(lines, timed=True)
    sounds = [
        found for cue in written for found in SOUNDS.findall(_plain(cue)) if found.strip("-> \n")
    ]
    left_out = [LeftOut("sounds", sounds), LeftOut("repeated lines", repeats)]
    left_out += dialogue.left_out if dialogue else []
    offered = "\n".join(written) if _other_format(text) else CUE_SETTING.sub("", text)
    account = Account(_plain(offered).split("\n"), left_out, beside=notes)
    return Extracted("subtitles", run_together(dialogue.lines) if dialogue else [], account)
