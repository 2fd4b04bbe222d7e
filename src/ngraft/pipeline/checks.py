"""Mistakes that can be found before any work is done."""

import shutil
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.pipeline.conditions import decoder_needs_lexicon, seeds_with_recordings
from ngraft.settings.run import Config
from ngraft.speech.decoding.loading import decoder_class
from ngraft.speech.decoding.registry import Setup, require_frame_scores
from ngraft.speech.export import TARGETS


def _check(config: Config) -> None:
    for section, program in (
        ("train", {"lmplz": "lmplz", "srilm": "ngram-count"}.get(config.train.tool)),
        ("mix", {"srilm": "ngram"}.get(config.mix.tool)),
    ):
        if program and not shutil.which(program):
            raise NgraftError(f"{program} is not on PATH. Install it, or remove {section}.tool.")
    evaluate = config.evaluate
    uses = [f"export to {target}" for target in config.export if TARGETS[target].needs_lexicon]
    uses += ["g2p.pronunciations"] if config.g2p.pronunciations else []
    if (
        (recordings := seeds_with_recordings(config))
        and config.lacks_base
        and decoder_needs_lexicon(config)
    ):
        raise NgraftError("PocketSphinx needs a model to transcribe the seed. Set base_model.")
    if evaluate.audio or evaluate.dev_audio or recordings:
        setup = Setup.of(evaluate.decoder, config.language, config.cache)
        decoder_class(setup).check(setup, evaluate.word_penalty)
        uses += [f"The {setup.kind} decoder"] if decoder_needs_lexicon(config) else []
    if uses and not config.lexicon:
        raise NgraftError(f"{uses[0]} needs a lexicon. Set `lexicon`.")
    if evaluate.rescore and not (evaluate.audio or recordings):
        raise NgraftError("evaluate.rescore is a second pass over audio. Set evaluate.audio.")
    if evaluate.rescore:
        from ngraft.speech.backends.hub import require_extra

        require_extra("rescore")
    if config.tokenizer and "nemo" not in config.export:
        raise NgraftError("`tokenizer` serves the nemo export. Add nemo to `export`.")
    if config.tokenizer:
        from ngraft.speech.export.tokenizers import load_tokenizer

        load_tokenizer(config.tokenizer)
    if evaluate.keywords:
        require_frame_scores(evaluate.decoder)
    if evaluate.keywords and not evaluate.audio:
        raise NgraftError("evaluate.keywords are looked for in audio. Set evaluate.audio.")
    if evaluate.keywords:
        from ngraft.tools.find.queries import keyword_ids

        keywords = Path(evaluate.keywords)
        keyword_ids(keywords, config.language, False, config.reading.of(keywords))
    elif evaluate.word_times:
        raise NgraftError("evaluate.word_times serves to score keywords. Set evaluate.keywords.")
    if {Path(p).resolve() for p in evaluate.audio} & {
        Path(p).resolve() for p in evaluate.dev_audio
    }:
        raise NgraftError("evaluate.dev_audio is also test audio. Tune on other recordings.")


def check_setup(config: Config, name: str) -> None:
    try:
        _check(config)
    except NgraftError as error:
        raise NgraftError(f"{name}: {error}") from None
