"""The speech of subtitles: SRT, WebVTT, SBV, and through pysubs2 ASS, SSA and TTML."""

import html
import re
from itertools import pairwise

from ngraft.text.formats.dialogue import read_dialogue
from ngraft.text.formats.layout import run_together

CUE_TIMES = re.compile(
    r"^[ \t]*(?:(?:\d+:)?\d+:\d\d[.,]\d+\s*-->.*|\d+:\d\d:\d\d\.\d+,\d+:\d\d:\d\d\.\d+[ \t]*)\n",
    re.M,
)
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


def _cues(text: str) -> list[str]:
    if name := _other_format(text):
        import pysubs2

        try:
            events = pysubs2.SSAFile.from_string(text, format_=None if name == "ass" else name)
        except Exception:  # it lets its parsers' many errors through
            return []
        return [event.plaintext for event in events if not event.is_comment]
    cues = []
    parts = CUE_TIMES.split(text + "\n")[1:]
    for place, part in enumerate(parts, 1):
        # A cue ends at a blank line. What follows is the next one's number or name, or a note.
        *blocks, last = re.split(r"\n[ \t]*\n", part.strip("\n "))
        if place == len(parts):
            blocks.append(last)
        elif not blocks and not part.startswith("\n"):
            blocks.append(re.sub(r"\n\d+\Z", "", last))
        elif (not blocks or part.rstrip(" ").endswith("\n\n")) and not last.strip().isdigit():
            blocks.append(last)
        cues.append("\n".join(b for b in blocks if not re.match(r"(?:NOTE|STYLE|REGION)\b", b)))
    return cues


def _spoken_lines(cue: str) -> list[str]:
    """The lines of a cue, without tags and descriptions of sounds."""
    text = SOUNDS.sub("", html.unescape(TAGS.sub("", cue)))
    return [line for raw in text.split("\n") if (line := " ".join(raw.split()))]


def subtitle_paragraphs(text: str) -> list[str]:
    """The spoken text of subtitles, with sentences joined across cues and no speakers' names."""
    cues = [_spoken_lines(cue) for cue in _cues(text)]
    # Rolling captions start each cue with the line before.
    carried = sum(len(b) > 1 and a[-1:] == b[:1] for a, b in pairwise(cues))
    lines = [line for cue in cues for line in cue]
    if carried > len(cues) / 4:
        lines = [b for a, b in pairwise(["", *lines]) if a != b]
    dialogue = read_dialogue(lines, timed=True)
    return run_together(dialogue.lines) if dialogue else []
