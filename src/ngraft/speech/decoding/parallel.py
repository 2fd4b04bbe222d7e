"""Decoding many recordings, or one long one, on several cores."""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace

from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.progress import AudioProgress
from ngraft.speech.decoding.words import Hypothesis, joined_pieces, report_remarks
from ngraft.text.languages import AUTO
from ngraft.util.arrays import Array
from ngraft.util.notes import note
from ngraft.util.processes import forked_map


@dataclass(frozen=True)
class _Piece:
    clip: int
    channel: int = 0
    start: float = 0.0
    samples: Array | None = None
    error: str | None = None
    is_last: bool = False  # of its clip, so that the clip's result need not wait for the next one


def _pieces(decoder: Decoder, clips: Sequence[Clip], for_lists: bool) -> Iterator[_Piece]:
    for number, clip in enumerate(clips):
        held = _Piece(number)
        try:
            for piece in decoder.pieces(clip, for_lists):
                if held.samples is not None:
                    yield held
                held = _Piece(number, *piece)
        except BadAudio as error:
            held = _Piece(number, error=str(error))
        yield replace(held, is_last=True)


def _joined(lists: list[tuple[int, list[Hypothesis]]]) -> list[Hypothesis]:
    """Return a clip's list, whose n-th hypothesis joins the n-th best of every piece."""
    joined = []
    for rank in range(max(len(found) for _, found in lists)):
        row = [(channel, found[min(rank, len(found) - 1)]) for channel, found in lists]
        joined.append(joined_pieces(row))
    return joined


def transcribe_all(
    decoder: Decoder, clips: Sequence[Clip], workers: int, most: int | None = None
) -> Generator[list[Hypothesis] | BadAudio, None, None]:
    """Yield each clip's transcript as a list of one, or with `most` a list of up to so many."""

    def decoded(piece: _Piece) -> tuple[_Piece, list[Hypothesis]]:
        if piece.samples is None:
            found = [Hypothesis([], 0)]
        elif most:
            found = decoder.nbest(piece.samples, most)
        else:
            found = [decoder.hear(piece.samples)]
        return replace(piece, samples=None), [each.shifted(piece.start) for each in found]

    progress = AudioProgress(clips)
    lists = []
    try:
        if clips:
            progress.show(0, 0)
        pieces = _pieces(decoder, clips, bool(most))
        for piece, found in forked_map(decoded, pieces, workers if decoder.can_fork else 1):
            lists.append((piece.channel, found))
            heard_until = max((word.end for word in found[0].words), default=piece.start)
            if piece.is_last:
                progress.hide()
                whole = _joined(lists)
                source = clips[piece.clip].source
                report_remarks(whole[0], source)
                if decoder.language == AUTO and whole[0].language:
                    note(f"{source}: the language seems to be {whole[0].language}.")
                yield BadAudio(piece.error) if piece.error else whole
                lists = []
                heard_until = math.inf
            progress.show(piece.clip, heard_until - clips[piece.clip].start)
    finally:
        progress.hide()
