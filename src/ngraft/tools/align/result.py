"""An alignment, as the writers and the API give it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from statistics import fmean

from ngraft.speech.audio.clips import Clip
from ngraft.speech.decoding.words import Word
from ngraft.speech.hmm.acoustics import Timed
from ngraft.tools.align.script import Script


@dataclass(frozen=True)
class Span:
    """A word or sentence. One that is not spoken has no times."""

    text: str  # a word normalised, a sentence as printed
    characters: tuple[int, int]  # a slice of the alignment's text
    start: float | None = None
    end: float | None = None
    confidence: float | None = None
    phones: list[Word] = field(default_factory=list)

    @property
    def times(self) -> tuple[float, float]:
        assert self.start is not None and self.end is not None
        return self.start, self.end


@dataclass(frozen=True)
class Alignment:
    """The times of a text's sentences and words in a recording, and what did not match."""

    audio: str
    duration: float
    method: str
    text: str
    sentences: list[Span]
    words: list[Span]  # none with the method `pauses`
    unspoken_text: list[Span]
    unmatched_speech: list[tuple[float, float]]
    channel: int | None = None  # from 0; None if all were mixed
    parts: list[tuple[str, float]] = field(default_factory=list)  # several files, with their starts

    @property
    def clip(self) -> Clip:
        later = tuple(file for file, _ in self.parts[1:])
        return Clip(self.audio, channel=self.channel, followed_by=later)

    def runs(self) -> Iterator[list[Span]]:
        """Words that were spoken in a row, within one sentence and with no other speech between."""
        sentences = sorted(sentence.characters[0] for sentence in self.sentences)
        interruptions = sorted(start for start, _ in self.unmatched_speech)

        def stretch(word: Span) -> tuple[int, int] | None:
            if word.start is None:
                return None
            sentence = bisect_right(sentences, word.characters[0])
            return sentence, bisect_left(interruptions, word.start)

        return (list(run) for spoken, run in groupby(self.words, stretch) if spoken)


def printed(text: str, first: int, stop: int) -> Span:
    """An untimed span for a slice of the text, with its white space tidied."""
    return Span(" ".join(text[first:stop].split()), (first, stop))


def from_words(
    script: Script,
    heard: Mapping[int, Timed],
    unmatched: Sequence[tuple[float, float]],
    audio: str,
    duration: float,
    method: str,
) -> Alignment:
    """Build an alignment from `heard`: the spoken tokens by number, each with its phones."""
    words = [Span(token.word, (token.first, token.stop)) for token in script.tokens]
    for n, (word, phones) in heard.items():
        words[n] = Span(
            word.text, words[n].characters, word.start, word.end, word.confidence, phones
        )
    sentences = [printed(script.text, *span) for span in script.sentences]
    for n, members in groupby(range(len(words)), lambda n: script.tokens[n].sentence):
        numbers = list(members)
        if spoken := [heard[number][0] for number in numbers if number in heard]:
            confidence = fmean(heard[i][0].confidence if i in heard else 0 for i in numbers)
            times = spoken[0].start, spoken[-1].end, round(confidence, 3)
            sentences[n] = Span(sentences[n].text, sentences[n].characters, *times)
    stretches = (
        list(group) for silent, group in groupby(words, lambda w: w.start is None) if silent
    )
    unspoken = [printed(script.text, s[0].characters[0], s[-1].characters[1]) for s in stretches]
    return Alignment(
        audio, duration, method, script.text, sentences, words, unspoken, list(unmatched)
    )
