"""Making a recogniser score another text than its own, for audio that it has read."""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ngraft.speech.revision.draft import Unit, in_place_of

FOLLOWING = 2  # units after an edit, whose probabilities count for or against it


@dataclass(frozen=True, eq=False)
class Edit:
    """Another reading of a draft's units from `start` to `stop`."""

    start: int
    stop: int
    text: str

    @property
    def places(self) -> range:
        return range(self.start, self.stop)


@dataclass(frozen=True)
class ForcedComparison:
    """What the audio makes of an edit, in natural log probabilities."""

    units: list[Unit]  # the edit's own, each with its probability
    present: float  # of the units that it replaces
    following: float  # the change in that of the next units

    @property
    def proposed(self) -> float:
        return sum(unit.logp for unit in self.units)

    @property
    def gain(self) -> float:
        return self.proposed - self.present + self.following


class ForcedScorer:
    """A backend gives `units`, and either `logps` or a quicker `compare`."""

    room = sys.maxsize  # the most tokens that it can score
    needs_whole_text = False  # it cannot score a text that stops early

    def units(self, text: str, section: int) -> list[Unit]:
        """Split a text into units."""
        raise NotImplementedError

    def logps(self, units: Sequence[Unit]) -> list[float]:
        """Return each unit's natural log probability, given the audio and the units before it."""
        raise NotImplementedError

    def scored(self, units: Sequence[Unit]) -> list[Unit]:
        return [replace(u, logp=p) for u, p in zip(units, self.logps(units), strict=True)]

    def compare(self, units: Sequence[Unit], edits: Sequence[Edit]) -> Iterator[ForcedComparison]:
        """Score edits that lie apart, all in one text. Yield none if that is too long."""
        text: list[Unit] = []
        places = []
        done = 0
        for edit in edits:
            text += units[done : edit.start]
            own = self.units(edit.text, units[edit.start].section)
            places.append((len(text), len(text) + len(own)))
            text += own
            done = edit.stop
        text += units[done : None if self.needs_whole_text else done + FOLLOWING]
        if sum(len(unit.tokens) for unit in text) > self.room:
            return
        text = self.scored(text)
        for edit, (first, stop) in zip(edits, places, strict=True):
            before = total_logp(units[edit.stop : edit.stop + FOLLOWING])
            after = total_logp(text[stop : stop + FOLLOWING])
            present = total_logp(units[edit.start : edit.stop])
            yield ForcedComparison(text[first:stop], present, after - before)


def total_logp(units: Sequence[Unit]) -> float:
    return sum(unit.logp for unit in units)


def respelt(old: Sequence[Unit], text: str, scorer: ForcedScorer | None) -> list[Unit]:
    """Return units that write the same sounds in another way, and so keep their probability."""
    if text == "".join(unit.text for unit in old):
        return list(old)
    new = scorer.units(text, old[0].section) if scorer else [Unit(text, ())]
    return in_place_of(old, [replace(unit, logp=total_logp(old) / len(new)) for unit in new])
