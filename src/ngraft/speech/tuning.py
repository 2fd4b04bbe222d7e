"""Choosing a decoder's language weight and word penalty on dev audio."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache

from ngraft.errors import NgraftError
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.sets import Utterance
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.metrics.wer import align_texts, tally

log = logging.getLogger(__name__)


def tune(
    decoder: Decoder,
    utterances: Sequence[Utterance],
    equivalents: Equivalents,
    fixed: Collection[str] = (),
) -> tuple[Weights, float]:
    """Return the best weights and their WER. Each in turn moves along its grid while that helps."""
    unreadable: set[str] = set()

    @cache
    def wer(weights: Weights) -> float:
        decoder.set_weights(weights)
        errors = words = 0
        for utterance in utterances:
            try:
                heard = decoder.transcribe(utterance.clip).text
            except BadAudio as error:
                if utterance.id not in unreadable:
                    log.warning(str(error))
                unreadable.add(utterance.id)
                continue
            *wrong, length = tally(align_texts(utterance.text, heard, equivalents))
            errors = errors + sum(wrong)
            words = words + length
        if not words:
            raise NgraftError("evaluate.dev_audio has no readable speech. Check its files.")
        log.info(f"{weights}: {100 * errors / words:.2f}% WER on the dev audio")
        return 100 * errors / words

    best = decoder.weights
    grids = {"language_weight": decoder.language_weights, "word_penalty": decoder.word_penalties}
    for name, grid in grids.items():
        if name in fixed:
            continue
        start = getattr(best, name)
        above = sorted(value for value in grid if value > start)
        below = sorted((value for value in grid if value < start), reverse=True)
        for direction in (above, below):
            for value in direction:
                if wer(candidate := replace(best, **{name: value})) >= wer(best):
                    break
                best = candidate
            if getattr(best, name) != start:
                break
    return best, round(wer(best), 2)
