"""What follows from a config, for the rules to name."""

from pathlib import Path

from ngraft.corpus.consent import Disclosure, Privacy
from ngraft.settings.run import Config
from ngraft.sources.engines import ENGINES
from ngraft.speech.audio.seeds import has_text, recordings_in
from ngraft.speech.decoding.registry import DECODERS, DecoderSpec, parse_decoder
from ngraft.speech.export import TARGETS
from ngraft.util.code_version import code_version
from ngraft.util.hub_revision import hub_revision


def _decoder(config: Config) -> DecoderSpec:
    return DECODERS[parse_decoder(config.evaluate.decoder)[0]]


def decoder_needs_lexicon(config: Config) -> bool:
    return _decoder(config).needs_lexicon


def decoder_fuses(config: Config) -> bool:
    return _decoder(config).has_own_language_model


def decoder_needs_model(config: Config) -> bool:
    """Whether the decoder needs an n-gram model. If not, the base system runs without one."""
    return decoder_needs_lexicon(config) or not (config.lacks_base or decoder_fuses(config))


def has_general_base(config: Config) -> bool:
    """Whether the base is more than the seed again, so that fusion gains by subtracting it."""
    return not (config.lacks_base and config.search.is_off)


def decoder_version(config: Config) -> str:
    """Identify the chosen decoder's code and libraries."""
    return code_version(*_decoder(config).modules)


def acoustic_revision(config: Config) -> str | None:
    """Return the revision of the decoder's model. Only a run that must download it asks the hub."""
    evaluate = config.evaluate
    acoustic = parse_decoder(evaluate.decoder)[1]
    if not (acoustic and _decoder(config).is_neural):
        return None
    decodes = evaluate.audio or evaluate.dev_audio or seeds_with_recordings(config)
    return hub_revision(acoustic, may_ask=bool(decodes))


def rescorer_revision(config: Config) -> str | None:
    return config.evaluate.rescore and hub_revision(config.evaluate.rescore)


def engines_version(config: Config) -> str:
    """Identify the chosen engines' code and libraries."""
    return code_version(*(ENGINES[each.engine].module for each in config.search.engine))


def exports_version(config: Config) -> list[str | None]:
    """Identify the chosen export targets' code and libraries, and the tokenizer's revision."""
    code = code_version(*(TARGETS[target].module for target in config.export))
    return [code, config.tokenizer and hub_revision(config.tokenizer, "tokenizer.json")]


def searches(config: Config) -> bool:
    return not config.search.is_off


def prunes(config: Config) -> bool:
    return config.prune.is_on


def delivers_decoders_model(config: Config) -> bool:
    return config.arpa == "decoder" and decoder_fuses(config) and not config.export


def has_dev_text(config: Config) -> bool:
    return bool(config.dev)


def limits_words_to_lexicon(config: Config) -> bool:
    return config.train.vocabulary == "lexicon"


def seeds_with_text(config: Config) -> list[str]:
    return [source for source in config.seed if has_text(Path(source))]


def seeds_with_recordings(config: Config) -> list[str]:
    return [source for source in config.seed if recordings_in(Path(source))]


def online_engines(config: Config) -> list[str]:
    return [each.engine for each in config.search.engine if ENGINES[each.engine].online]


def disclosure_of(config: Config) -> Disclosure:
    is_online = bool(online_engines(config))
    return Disclosure(is_online, config.queries.in_rounds, config.search.withhold)


def privacy_of(config: Config) -> Privacy:
    glossary = config.terms if online_engines(config) else None
    return Privacy(config.search.withhold, glossary, config.terms_format)
