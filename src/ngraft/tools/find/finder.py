"""Searching recordings for a set of queries."""

import logging
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.sets import utterances_in
from ngraft.speech.decoding.words import Word
from ngraft.speech.hmm.alignment_model import AlignmentModel, load_alignment_model
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.tools.find.graphs import Graph, letter_graph, word_graph
from ngraft.tools.find.queries import AudioQuery, parse_queries
from ngraft.tools.find.store import Piece, Store, load_piece
from ngraft.tools.find.threshold import DEFAULT_THRESHOLD
from ngraft.tools.find.window import MatchWindow, best_apart
from ngraft.util.files import PathLike
from ngraft.util.processes import forked_map

log = logging.getLogger(__name__)
# How much of the piece before is searched again, so that a match can span the cut.
LOOK_BACK_SECONDS = 3.0
LOOK_BACK_PER_LETTER = 0.15
MAX_LOOK_BACK_SECONDS = 20.0


@dataclass(frozen=True)
class Hit:
    file: str
    start: float  # seconds from the start of the file
    end: float
    text: str  # what matched, normalised
    score: float  # from 0 to 1
    query: str


def _with_look_back(pieces: Iterable[Piece], seconds: float) -> Iterator[Piece]:
    """Each piece, with the last `seconds` of the audio before it put in front."""
    before = None
    for piece in pieces:
        if before is not None:
            before = before.between(piece.times[0] - seconds, piece.times[0])
            pairs = zip(before.arrays, piece.arrays, strict=True)
            times, features, best_path, fit = map(np.concatenate, pairs)
            piece = Piece(times, features, best_path, fit, before.alternatives + piece.alternatives)
        before = piece
        yield before


class Finder:
    """Searches clips for a fixed set of queries."""

    def __init__(self, model: AlignmentModel, queries: Sequence[AudioQuery]) -> None:
        self._model = model
        self.store = Store(model)
        self.queries = queries
        self._tuning = model.tuning
        self._units: dict[Hashable, int] = {model.acoustics.pause[0].unit: 0}
        self._graphs = list(map(self._graph, queries))
        longest = max((len(query.text) for query in queries), default=0)
        wanted = LOOK_BACK_SECONDS + LOOK_BACK_PER_LETTER * longest
        self._look_back = min(wanted, MAX_LOOK_BACK_SECONDS)

    @cached_property
    def _vocabulary(self) -> list[str]:
        return self.store.vocabulary()

    def _graph(self, query: AudioQuery) -> Graph:
        acoustics = self._model.acoustics
        pattern = query.pattern
        if letters := self._model.letters:
            graph = letter_graph(pattern, letters, self._tuning, self._units)
        else:
            vocabulary = self._vocabulary if pattern.is_open else []
            pronounce = partial(self._model.sounds, acronyms=query.acronyms)
            graph = word_graph(pattern, acoustics, vocabulary, pronounce, self._tuning, self._units)
        if graph.unsayable:
            log.warning(
                f"{query.text[:80]}: {graph.unsayable[0]!r} cannot be found, since the model has "
                "no sounds for it. Spell it as it is spoken."
            )
        return graph

    def matches(self, pieces: Iterable[Piece], threshold: float, best: bool) -> list[list[Word]]:
        """Each query's matches in the pieces, in order of time."""
        per_query: list[list[Word]] = [[] for _ in self._graphs]
        for piece in _with_look_back(pieces, self._look_back):
            window = MatchWindow(piece, self._model.acoustics, list(self._units), self._tuning)
            for kept, graph in zip(per_query, self._graphs, strict=True):
                new = [m for m in window.matches(graph) if best or m.confidence >= threshold]
                if best:
                    kept[:] = best_apart(kept + new)[:1]
                    continue
                while kept and kept[-1].end > piece.times[0]:
                    new.append(kept.pop())
                kept += sorted(best_apart(new), key=lambda match: match.start)
        return per_query

    def search(
        self, clip: Clip, threshold: float = DEFAULT_THRESHOLD, best: bool = False
    ) -> list[Hit]:
        """The hits in a clip that reach the threshold, in order of time.

        With `best`, it is the one best match of each query, whatever its score.
        """
        return self._hits(clip, self.matches(self.store.pieces(clip), threshold, best))

    def search_all(
        self, clips: Sequence[Clip], threshold: float, best: bool, workers: int
    ) -> Iterator[list[Hit] | BadAudio]:
        """Like `search` for each clip in turn, on several cores. A bad file gives its error."""

        def stored(clip: Clip) -> list[Path] | BadAudio:
            try:
                return self.store.piece_files(clip)
            except BadAudio as error:
                return error

        def search(files: list[Path] | BadAudio) -> list[list[Word]] | BadAudio:
            if isinstance(files, BadAudio):
                return files
            return self.matches(map(load_piece, files), threshold, best)

        for clip, result in zip(
            clips, forked_map(search, map(stored, clips), workers), strict=True
        ):
            yield result if isinstance(result, BadAudio) else self._hits(clip, result)

    def _hits(self, clip: Clip, per_query: list[list[Word]]) -> list[Hit]:
        hits = [
            Hit(
                clip.source,
                round(m.start, 3),
                round(m.end, 3),
                m.text,
                round(m.confidence, 4),
                query.text,
            )
            for query, matches in zip(self.queries, per_query, strict=True)
            for m in matches
        ]
        return sorted(hits, key=lambda hit: hit.start)


def find_in_audio(
    queries: str | Iterable[str],
    audio: PathLike | Iterable[PathLike],
    *,
    regex: bool = False,
    threshold: float = DEFAULT_THRESHOLD,
    best: bool = False,
    decoder: str | None = None,
    model: PathLike | None = None,
    lexicon: PathLike | None = None,
    language: str | None = None,
) -> list[Hit]:
    """Find where words, phrases or patterns are spoken in files, folders or audio sets.

    A file that cannot be read raises. What was decoded until then stays stored.
    """
    recogniser = load_alignment_model(decoder, model, lexicon, language)
    language = recogniser.language
    texts = [queries] if isinstance(queries, str) else queries
    sources = audio if isinstance(audio, Iterable) and not isinstance(audio, str) else [audio]
    parsed = parse_queries(texts, Normalizer(language), regex)
    finder = Finder(recogniser, parsed)
    clips = [utterance.clip for utterance in utterances_in(sources, language)]
    return [hit for clip in clips for hit in finder.search(clip, threshold, best)]
