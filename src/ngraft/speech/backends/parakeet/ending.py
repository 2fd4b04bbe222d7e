"""Parakeet finishes a sentence that is cut off. A second look, with quiet after it, shows that."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.fusion.neighbours import bare_word
from ngraft.speech.revision.draft import Unit, shifted
from ngraft.util.arrays import Array

LATE_SECONDS = 0.55  # an invented word starts no further from the end
SURE = 0.9
UNSURE = 0.5
CONTEXT_SECONDS = 2.0
QUIET_SECONDS = 1.0
QUIET_PERCENTILE = 5
LAST_START_SECONDS = 0.15  # before the end; no word that starts later has been said
SAME_WORD_SECONDS = 0.4


def without_invented_end(
    units: list[Unit], segment: AudioSegment, decode: Callable[[Array], Sequence[Unit]]
) -> list[Unit]:
    """Return the units with a doubtful end as it is heard when the audio goes on quietly."""
    late = (n for n, unit in enumerate(units) if unit.start > segment.seconds - LATE_SECONDS)
    first = next(late, 0)
    if not first or all(unit.confidence > SURE for unit in units[first:]):
        return units
    anchor = units[first - 1]
    earlier = [unit.start for unit in units if unit.start <= segment.seconds - CONTEXT_SECONDS]
    start = segment.quietest(max(earlier[-1] - 0.2, 0), earlier[-1] + 0.1) if earlier[1:] else 0
    level = 10 ** (np.percentile(segment.levels, QUIET_PERCENTILE) / 20)
    quiet = np.random.default_rng(0).normal(0, level, round(QUIET_SECONDS * segment.rate))
    samples = np.concatenate([segment.between(start, segment.seconds), quiet], dtype=np.float32)
    again = shifted(decode(samples), start)
    again = [unit for unit in again if unit.start < segment.seconds - LAST_START_SECONDS]
    for place, unit in reversed([*enumerate(again)]):
        is_same = bare_word(unit.text) == bare_word(anchor.text)
        if is_same and abs(unit.start - anchor.start) < SAME_WORD_SECONDS:
            rest = [replace(u, start=max(u.start, anchor.end)) for u in again[place + 1 :]]
            return [
                *units[: first - 1],
                anchor,
                *(replace(u, end=max(u.end, u.start)) for u in rest),
            ]
    unsure = (n for n in range(first, len(units)) if units[n].confidence < UNSURE)
    return units[: next(unsure, None)]
