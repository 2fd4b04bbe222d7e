"""What changed between two systems on the same utterances."""

from collections import Counter
from collections.abc import Collection, Container, Mapping, Sequence
from typing import Any

from ngraft.speech.metrics.edits import AlignedPair

Alignments = Mapping[str, Sequence[AlignedPair]]
MOST_CHANGED = 25


def _recognised(alignments: Alignments) -> Counter[str]:
    edits = (edit for utterance in alignments.values() for edit in utterance)
    return Counter(e.reference for e in edits if e.reference and e.reference == e.hypothesis)


def _recall(spoken: int, recognised: int) -> dict[str, Any]:
    recall = round(100 * recognised / spoken, 1) if spoken else None
    return {"spoken": spoken, "recognised": recognised, "recall": recall}


def term_recall(alignments: Alignments, terms: Collection[tuple[str, ...]]) -> dict[str, Any]:
    """How often a term was recognised whole. Where terms overlap, the longest counts."""
    longest = max(map(len, terms), default=0)
    spoken = 0
    recognised = 0
    for utterance in alignments.values():
        edits = [edit for edit in utterance if edit.reference]
        start = 0
        while start < len(edits):
            runs = (edits[start : start + size] for size in range(longest, 0, -1))
            run = next((r for r in runs if tuple(e.reference for e in r) in terms), [])
            if run:
                spoken += 1
                if all(edit.reference == edit.hypothesis for edit in run):
                    recognised += 1
            start += len(run) or 1
    return _recall(spoken, recognised)


def new_word_recall(alignments: Alignments, base_words: Container[str]) -> dict[str, Any]:
    """How often the words that the base model lacks were recognised."""
    new = [
        edit
        for edits in alignments.values()
        for edit in edits
        if edit.reference and edit.reference not in base_words
    ]
    return _recall(len(new), sum(edit.reference == edit.hypothesis for edit in new))


def changed_words(before: Alignments, after: Alignments) -> dict[str, list[tuple[str, int]]]:
    """The words whose count of correct recognitions rose most, and those where it fell most."""
    old = _recognised(before)
    new = _recognised(after)
    return {
        "most_fixed": (new - old).most_common(MOST_CHANGED),
        "most_broken": (old - new).most_common(MOST_CHANGED),
    }
