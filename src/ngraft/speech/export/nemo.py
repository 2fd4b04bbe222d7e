"""NeMo's phrases to boost, and a model over the tokens of the user's recogniser."""

import logging
from collections.abc import Callable, Iterator
from itertools import groupby, islice
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.lm.io.arpa_writer import write_arpa
from ngraft.lm.mix import mix
from ngraft.lm.model import Model
from ngraft.lm.train import train_quietly
from ngraft.lm.weights import tune_weights
from ngraft.speech.export import pyctcdecode
from ngraft.speech.export.base import ExportInput
from ngraft.speech.export.tokenizers import Tokenizer, load_tokenizer
from ngraft.text.casing import upper
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.sentences import split_sentences
from ngraft.text.scripts import join_unspaced
from ngraft.util.files import open_output, write_lines

log = logging.getLogger(__name__)
ORDER = 6
PRUNE_BROAD = (0, 0, 0, 1)
TOKEN_OFFSET = 100  # NeMo writes a token as the character chr(id + 100)
SURROGATES = 0xD800
BEST_SHARE = 0.1
MIN_SENTENCES_TO_TUNE = 20


def _style(tokenizer: Tokenizer, normalizer: Normalizer, sample: str) -> Callable[[str], list[str]]:
    """Return a function that gives a paragraph's sentences as the recogniser would write them."""
    small = "".join(sorted(filter(str.islower, sample), key=sample.count)[-1:]) or "a"
    has_small = tokenizer.writes(small)
    has_capitals = tokenizer.writes(small.upper()) and (
        tokenizer.encode(small) != tokenizer.encode(small.upper())
    )
    if (has_small and has_capitals) or (tokenizer.writes(".") and sample.upper() == sample.lower()):
        log.info("The token model is trained on text with capitals and punctuation.")
        return lambda text: list(split_sentences(normalizer.clean(text), normalizer.verbalizer))
    log.info("The token model is trained on words as they are spoken.")
    return lambda text: [
        join_unspaced(s if has_small else upper(s, normalizer.language))
        for s in normalizer.sentences(text)
    ]


def _token_lines(sentences: list[str], tokenizer: Tokenizer) -> Iterator[str]:
    """Yield the sentences as lines of token ids, cut at each unknown token.

    The ids have one width, so that they sort as NeMo's characters will.
    """
    for tokens in map(tokenizer.encode, sentences):
        for known, run in groupby(tokens, lambda token: token != tokenizer.unknown):
            if known:
                yield " ".join(f"t{token:06}" for token in run)


def token_model(seed: list[str], pages: list[str]) -> Model:
    """Train a mixture of a model of all pages and one of the seed with the best pages.

    The weights are tuned on the seed.
    """
    best = pages[: int(BEST_SHARE * len(pages))]
    if not best:
        return train_quietly(seed + pages, ORDER)
    broad = train_quietly(pages, ORDER, PRUNE_BROAD)
    weights = [0.5, 0.5]
    if len(seed) >= MIN_SENTENCES_TO_TUNE:
        half = len(seed) // 2
        weights = tune_weights([broad, train_quietly(seed[:half] + best, ORDER)], seed[half:])
    return mix([broad, train_quietly(seed + best, ORDER)], [max(w, 0.01) for w in weights])


def _key_phrases(
    run: ExportInput, tokenizer: Tokenizer, styled: Callable[[str], list[str]]
) -> list[str]:
    """Return the terms as the recogniser would write them. NeMo would boost unknown tokens."""
    phrases: list[str] = []
    for term in run.terms:
        forms = (" ".join(styled(term.written)), term.spoken, term.spoken.lower())
        writable = (f for f in forms if f and tokenizer.unknown not in tokenizer.encode(f))
        phrases += islice(writable, 1)
    if left_out := len(run.terms) - len(phrases):
        log.warning(
            f"The tokenizer cannot write {left_out:,} terms, so key_phrases.txt lacks them."
        )
    return list(dict.fromkeys(phrases))


def export(run: ExportInput, folder: Path) -> None:
    pyctcdecode.export(run, folder)
    if not run.settings.tokenizer:
        write_lines(folder / "key_phrases.txt", (term.written for term in run.terms))
        log.warning(
            "NeMo's own fusion needs a model of tokens. Set `tokenizer` to get tokens.arpa."
        )
        return
    tokenizer = load_tokenizer(run.settings.tokenizer)
    sample = " ".join(run.written_seed + run.written_pages[:20])[:2000]
    styled = _style(tokenizer, Normalizer.of(run.settings.wording), sample)
    write_lines(folder / "key_phrases.txt", _key_phrases(run, tokenizer, styled))
    seed, pages = (
        list(_token_lines([s for paragraph in text for s in styled(paragraph)], tokenizer))
        for text in (run.written_seed, run.written_pages)
    )
    model = token_model(seed, pages)
    codes = {word: int(word[1:]) + TOKEN_OFFSET for word in model.words if word[0] == "t"}
    if max(codes.values(), default=SURROGATES) >= SURROGATES:
        raise NgraftError(
            f"{run.settings.tokenizer}: NeMo's format holds no text in this tokenizer's units, or "
            f"none above id {SURROGATES - TOKEN_OFFSET:,}. Give the recogniser's own tokenizer."
        )
    named = Model(
        [chr(codes[word]) if word in codes else word for word in model.words], model.levels
    )
    with open_output(folder / "tokens.arpa") as stream:
        write_arpa(named, stream)
