"""Praat's TextGrid, in its long form."""

from collections.abc import Iterable, Iterator

from ngraft.tools.align.result import Alignment

Interval = tuple[float, float, str]


def _filled(intervals: Iterable[Interval], duration: float) -> Iterator[Interval]:
    """The intervals without overlaps, and with empty ones in the gaps, as Praat requires."""
    at = 0.0
    for start, end, text in intervals:
        start = max(start, at)
        if start > at:
            yield at, start, ""
        if end > start:
            yield start, end, text
        at = max(start, end)
    if duration > at:
        yield at, duration, ""


def textgrid_lines(alignment: Alignment) -> Iterator[str]:
    spans = {"sentences": alignment.sentences, "words": alignment.words}
    tiers = {
        name: [(*s.times, s.text) for s in spans[name] if s.start is not None] for name in spans
    }
    tiers["phones"] = [(p.start, p.end, p.text) for word in alignment.words for p in word.phones]
    tiers = {name: intervals for name, intervals in tiers.items() if intervals}
    duration = max(round(alignment.duration, 3), tiers["sentences"][-1][1])
    yield from ('File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0")
    yield from (f"xmax = {duration}", "tiers? <exists>", f"size = {len(tiers)}", "item []:")
    for number, (name, intervals) in enumerate(tiers.items(), 1):
        filled = list(_filled(intervals, duration))
        head = ('class = "IntervalTier"', f'name = "{name}"', "xmin = 0", f"xmax = {duration}")
        yield f"    item [{number}]:"
        yield from (" " * 8 + line for line in (*head, f"intervals: size = {len(filled)}"))
        for place, (start, end, text) in enumerate(filled, 1):
            quoted = text.replace('"', '""')
            yield f"        intervals [{place}]:"
            yield from (
                " " * 12 + line
                for line in (f"xmin = {start}", f"xmax = {end}", f'text = "{quoted}"')
            )
