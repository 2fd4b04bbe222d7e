"""A recording's words, as text and as timed sentences."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ngraft.speech.decoding.words import Remark, Word
from ngraft.text.normalize.sentences import sentence_starts
from ngraft.text.scripts import join_prose
from ngraft.text.verbalize.verbalizer import verbalizer

LONG_PAUSE_SECONDS = 2.0  # ends a sentence, whatever the punctuation
PAUSE_SECONDS = 0.6  # ends one in text without punctuation
MAX_SENTENCE_SECONDS = 30.0


@dataclass(frozen=True)
class Segment:
    """A sentence, or for a decoder that writes no punctuation the words between two pauses."""

    start: float  # seconds
    end: float
    text: str
    words: list[Word]


def joined(words: Iterable[Word], is_prose: bool) -> str:
    """Return the words as text. In prose, scripts that are written without spaces get none."""
    text = " ".join(word.text for word in words)
    return join_prose(text) if is_prose else text


def _is_break(word: Word, following: Word, is_prose: bool) -> bool:
    """Whether a pause or another speaker ends the sentence."""
    pause = following.start - word.end
    is_other_turn = following.start < word.start
    return is_other_turn or pause > (LONG_PAUSE_SECONDS if is_prose else PAUSE_SECONDS)


def _short_runs(words: Sequence[Word]) -> Iterator[Sequence[Word]]:
    """Cut an overlong sentence at the longest pause in its middle half."""
    if len(words) < 4 or words[-1].end - words[0].start <= MAX_SENTENCE_SECONDS:
        yield words
        return
    middle = range(len(words) // 4, len(words) * 3 // 4)
    cut = max(middle, key=lambda n: words[n].start - words[n - 1].end)
    yield from _short_runs(words[:cut])
    yield from _short_runs(words[cut:])


class Transcript(list[Word]):
    """A list of words, which also gives their text and their segments."""

    def __init__(
        self,
        words: Iterable[Word] = (),
        language: str = "en",
        is_prose: bool = False,
        warnings: Iterable[Remark] = (),
    ) -> None:
        super().__init__(words)
        self.language = language
        self.is_prose = is_prose  # it has capitals and punctuation
        self.warnings = list(warnings)

    @property
    def text(self) -> str:
        return joined(self, self.is_prose)

    @property
    def segments(self) -> list[Segment]:
        pairs = enumerate(pairwise(self), 1)
        texts = [word.text for word in self]
        starts = sentence_starts(texts, verbalizer(self.language)) if self.is_prose else set()
        cuts = [n for n, pair in pairs if n in starts or _is_break(*pair, self.is_prose)]
        sentences = (self[a:b] for a, b in pairwise([0, *cuts, len(self)]) if b > a)
        return [
            Segment(run[0].start, run[-1].end, joined(run, self.is_prose), list(run))
            for sentence in sentences
            for run in _short_runs(sentence)
        ]
