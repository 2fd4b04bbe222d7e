"""Decoding many recordings, or one long one, on several cores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.decoding.decoder import Decoder, Hypothesis, in_turns
from ngraft.util.arrays import Array
from ngraft.util.processes import forked_map
from ngraft.util.progress import progress


@dataclass(frozen=True)
class _Piece:
    clip: int
    channel: int = 0
    start: float = 0.0
    samples: Array | None = None
    error: str | None = None


def _pieces(decoder: Decoder, clips: Sequence[Clip]) -> Iterator[_Piece]:
    for number, clip in enumerate(clips):
        try:
            pieces = (_Piece(number, *piece) for piece in decoder.pieces(clip))
            yield next(pieces, _Piece(number))
            yield from pieces
        except BadAudio as error:
            yield _Piece(number, error=str(error))


def transcribe_all(
    decoder: Decoder, clips: Sequence[Clip], workers: int, most: int | None = None
) -> Iterator[list[Hypothesis] | BadAudio]:
    """Per clip its transcript, or with `most` a list, whose n-th joins every piece's n-th best."""

    def decoded(piece: _Piece) -> tuple[_Piece, list[Hypothesis]]:
        if piece.samples is None:
            return piece, [Hypothesis([], 0)]
        found = (
            decoder.nbest(piece.samples, most)
            if most
            else [Hypothesis(decoder.decode(piece.samples), 0)]
        )
        return replace(piece, samples=None), [each.shifted(piece.start) for each in found]

    results = progress(forked_map(decoded, _pieces(decoder, clips), workers), "pieces decoded")
    for _, group in groupby(results, lambda result: result[0].clip):
        own = list(group)
        if error := own[-1][0].error:
            yield BadAudio(error)
            continue
        ranks = range(max(len(found) for _, found in own))
        rows = ([(p.channel, found[min(n, len(found) - 1)]) for p, found in own] for n in ranks)
        yield [
            Hypothesis(in_turns((c, h.words) for c, h in row), sum(h.acoustic for _, h in row))
            for row in rows
        ]
