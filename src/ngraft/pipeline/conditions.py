"""What follows from a config, for the rules to name."""

from pathlib import Path

from ngraft.corpus.consent import Disclosure
from ngraft.settings.run import Config
from ngraft.sources.engines import ENGINES
from ngraft.speech.audio.seeds import has_text, recordings_in
from ngraft.speech.decoding.registry import DECODERS, DecoderSpec, parse_decoder
from ngraft.util.paths import lexicon_path as lexicon_path
from ngraft.util.paths import model_path as model_path


def _decoder(config: Config) -> DecoderSpec:
    return DECODERS[parse_decoder(config.evaluate.decoder)[0]]


def decoder_needs_lexicon(config: Config) -> bool:
    return _decoder(config).needs_lexicon


def decoder_is_seq2seq(config: Config) -> bool:
    return _decoder(config).is_seq2seq


def decoder_needs_model(config: Config) -> bool:
    """Else its base system is the recogniser as it comes."""
    return decoder_needs_lexicon(config) or not (config.lacks_base or decoder_is_seq2seq(config))


def limits_words_to_lexicon(config: Config) -> bool:
    return config.train.vocabulary == "lexicon"


def seeds_with_text(config: Config) -> list[str]:
    return [source for source in config.seed if has_text(Path(source))]


def seeds_with_recordings(config: Config) -> list[str]:
    return [source for source in config.seed if recordings_in(Path(source))]


def online_engines(config: Config) -> list[str]:
    return [each.engine for each in config.search.engine if ENGINES[each.engine].online]


def disclosure_of(config: Config) -> Disclosure:
    return Disclosure(
        bool(online_engines(config)), config.queries.in_rounds, config.search.withhold
    )
