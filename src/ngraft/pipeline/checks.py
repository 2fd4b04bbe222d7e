"""Mistakes that can be found before any work is done."""

import shutil
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.pipeline.conditions import decoder_needs_lexicon, seeds_with_recordings
from ngraft.pipeline.manifest import RESULT_NAMES
from ngraft.pipeline.plan import Plan
from ngraft.settings.run import Config
from ngraft.speech.decoding.registry import Setup, require_frame_scores
from ngraft.speech.export import TARGETS
from ngraft.speech.model_folder.manifest import FOLDER
from ngraft.util.notes import silenced

TRAINERS = {"lmplz": "lmplz", "srilm": "ngram-count"}
MIXERS = {"srilm": "ngram"}


def _check_toolkits(config: Config) -> None:
    programs = {"train": TRAINERS.get(config.train.tool), "mix": MIXERS.get(config.mix.tool)}
    for section, program in programs.items():
        if program and not shutil.which(program):
            raise NgraftError(f"{program} is not on PATH. Install it, or remove {section}.tool.")


def _require_lexicon(config: Config, user: str) -> None:
    if not config.lexicon:
        raise NgraftError(f"{user} needs a lexicon. Set `lexicon`.")


def _check_exports(config: Config) -> None:
    for target in config.export:
        if TARGETS[target].needs_lexicon:
            _require_lexicon(config, f"export to {target}")
    if config.g2p.pronunciations:
        _require_lexicon(config, "g2p.pronunciations")
    if config.tokenizer:
        if "nemo" not in config.export:
            raise NgraftError("`tokenizer` serves the nemo export. Add nemo to `export`.")
        from ngraft.speech.export.tokenizers import load_tokenizer

        if config.tokenizer_file:  # a name on the hub would be downloaded
            load_tokenizer(config.tokenizer_file)


def _check_decoding(config: Config) -> None:
    evaluate = config.evaluate
    recordings = seeds_with_recordings(config)
    if recordings and config.lacks_base and decoder_needs_lexicon(config):
        raise NgraftError("PocketSphinx needs a model to transcribe the seed. Set base_model.")
    if evaluate.audio or evaluate.dev_audio or recordings:
        from ngraft.speech.decoding.choice import decoder_class

        setup = Setup.of(evaluate.decoder, config.language, config.cache)
        decoder_class(setup).check(setup, evaluate.word_penalty)
        if decoder_needs_lexicon(config):
            _require_lexicon(config, f"The {setup.kind} decoder")
    if evaluate.rescore:
        if not (evaluate.audio or recordings):
            raise NgraftError("evaluate.rescore is a second pass over audio. Set evaluate.audio.")
        from ngraft.speech.backends.hub import require_extra

        require_extra("rescore")
    test_audio = {Path(path).resolve() for path in evaluate.audio}
    if any(Path(path).resolve() in test_audio for path in evaluate.dev_audio):
        raise NgraftError("evaluate.dev_audio is also test audio. Tune on other recordings.")


def _check_keywords(config: Config) -> None:
    evaluate = config.evaluate
    if not evaluate.keywords:
        if evaluate.word_times:
            raise NgraftError(
                "evaluate.word_times serves to score keywords. Set evaluate.keywords."
            )
        return
    require_frame_scores(evaluate.decoder)
    if not evaluate.audio:
        raise NgraftError("evaluate.keywords are looked for in audio. Set evaluate.audio.")
    from ngraft.tools.find.queries import keyword_ids

    keywords = Path(evaluate.keywords)
    keyword_ids(keywords, config.language, False, config.reading.of(keywords))


def _check_terms(config: Config) -> None:
    if config.terms:
        from ngraft.text.glossary import read_glossary

        with silenced():
            read_glossary(config.terms, config.language, config.terms_format)


def check_setup(config: Config, name: str) -> None:
    """Raise if the settings cannot work together. `name` starts the message."""
    try:
        for check in (_check_toolkits, _check_exports, _check_decoding, _check_keywords):
            check(config)
        _check_terms(config)
    except NgraftError as error:
        raise NgraftError(f"{name}: {error}") from None


def check_inputs(plan: Plan, results: Path, name: str) -> None:
    """Raise if the run would replace one of its own inputs."""
    folder = results.resolve()
    made = (*RESULT_NAMES, FOLDER)
    given = {f.path for job in plan.jobs.values() for f in job.input_files if not f.receipt}
    for path in sorted(given):
        place = path.resolve()
        if place == folder or any(place.is_relative_to(folder / each) for each in made):
            raise NgraftError(
                f"{name}: {path} is an input, and this run would overwrite it. Copy it elsewhere, "
                "or change `name`."
            )
