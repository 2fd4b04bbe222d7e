"""Building a valid model from the n-gram lists of a file, repairing what toolkits leave out."""

import logging
from collections import Counter

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.backoff import renormalise
from ngraft.lm.entries import Entries
from ngraft.lm.model import BOS, EOS, LOG_ZERO, RESERVED, Level, Model, pack, renumber
from ngraft.lm.tokens import sort_words
from ngraft.text.encoding.detection import code_pages, detect_encoding
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

log = logging.getLogger(__name__)
MAX_FILE_ORDER = 12
CONVERT = "`ngraft convert --encoding` reads ARPA in another encoding."
ADDED_EOS_LOGP = -1.3  # a sentence of about twenty words


def _decode(spellings: list[bytes], name: str, language: str | None) -> list[str]:
    joined = b"\n".join(spellings)
    encoding = detect_encoding(joined, code_pages(language))
    try:
        words = [spelling.decode(encoding) for spelling in spellings]
    except UnicodeDecodeError:
        raise NgraftError(
            f"{name}: its words are not valid {encoding.upper()}. {CONVERT}"
        ) from None
    if encoding != "utf-8" and not joined.isascii():
        log.warning(f"{name}: the words are not UTF-8; read them as {encoding}. {CONVERT}")
    return [word.lower() if word.lower() in RESERVED else word for word in words]


@compiled
def _is_sorted(contexts: Array, words: Array) -> bool:
    faults = 0
    for i in range(1, len(words)):
        faults += contexts[i] < contexts[i - 1] + (words[i] <= words[i - 1])
    return not faults


def _sorted_level(level: Level) -> tuple[Level, int]:
    """The level, and how many repeated n-grams were left out of it."""
    if _is_sorted(level.context, level.word):
        return level, 0
    keys = pack(level.context, level.word)
    order = np.argsort(keys)
    keys = keys[order]
    firsts = np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1]]))
    if len(firsts) < len(order):
        order = np.minimum.reduceat(order, firsts)
    return level.take(order), len(keys) - len(firsts)


def _link(words: list[str], orders: list[Entries], repairs: dict[str, int]) -> Model:
    """Point every n-gram at its context, adding those that are not listed. `orders` is used up."""
    levels: list[Level] = []
    repeats = Counter[int]()
    while orders:
        contexts = Model(words, levels).locate(orders[0].rows[:, :-1])
        if (contexts < 0).any():
            missing = Entries.implied(np.unique(orders[0].rows[contexts < 0, :-1], axis=0))
            rows = Model(words, levels).rows(len(levels))
            below = levels.pop()
            orders.insert(0, Entries.join([Entries(rows, below.logp, below.backoff), missing]))
            continue
        level, dropped = _sorted_level(orders.pop(0).as_level(contexts))
        levels.append(level)
        repeats[len(levels)] += dropped
    repairs.update({f"dropped {{}} repeated {n}-grams": count for n, count in repeats.items()})
    model = Model(words, levels)
    for n, level in enumerate(levels[1:], 2):
        added = np.flatnonzero(np.isnan(level.logp))
        if len(added):
            lower = model.score(model.rows(n, added)[:, 1:])
            backoff = model.level(n - 1).backoff[level.context[added]]
            level.logp[added] = np.clip(lower + backoff, LOG_ZERO, 0)
            repairs[f"added {{}} missing contexts of order {n}"] = len(added)
    return model


def kenlm_has_room(listed: int, missing: int) -> bool:
    """Whether KenLM can load an order that lists so many n-grams and lacks so many suffixes.

    KenLM puts missing suffixes back, into hash tables with room for only half as many again.
    """
    return listed + missing < max(listed + 1, int(1.5 * listed))


def with_suffixes_for_kenlm(model: Model) -> Model:
    """The model with its missing suffixes listed, if KenLM would have no room to add them.

    No probability changes.
    """
    middle = range(2, model.order)
    while True:
        missing = {model.order: np.empty((0, model.order), np.int32)}
        for n in reversed(middle):
            gaps = model.rows(n + 1, np.flatnonzero(model.suffixes(n + 1) < 0))
            implied = missing[n + 1][model.locate(missing[n + 1][:, 1:]) < 0]
            missing[n] = np.unique(np.concatenate([gaps, implied])[:, 1:], axis=0)
        if all(kenlm_has_room(model.counts[n - 1], len(missing[n])) for n in middle):
            return model
        orders = [
            Entries(model.rows(n), level.logp, level.backoff)
            for n, level in enumerate(model.levels, 1)
        ]
        for n in middle:
            orders[n - 1] = Entries.join([orders[n - 1], Entries.implied(missing[n])])
        model = _link(model.words, orders, {})


def assemble(
    spellings: list[bytes], orders: list[Entries], name: str, language: str | None = None
) -> Model:
    """The model of a file whose rows index `spellings`. Repairs are logged."""
    if not orders or not len(orders[0].rows):
        raise NgraftError(f"{name}: the model has no unigrams. Export it again.")
    words, renumbered = sort_words([*_decode(spellings, name, language), BOS, EOS])
    bos = words.index(BOS)
    eos = words.index(EOS)
    repairs = {"dropped {} n-grams that cross a sentence end": 0}
    for n, entries in enumerate(orders):
        entries.rows = rows = np.require(entries.rows, np.int32, "W")
        renumber(rows, renumbered)
        repairs[f"capped {{}} {n + 1}-gram probabilities at 1"] = int((entries.logp > 1e-4).sum())
        np.clip(entries.logp, LOG_ZERO, 0, out=entries.logp)
        if entries.backoff.any():
            np.clip(entries.backoff, LOG_ZERO, -LOG_ZERO, out=entries.backoff)
        crossing = np.zeros(len(rows), bool)
        for column in range(n):
            crossing |= (rows[:, column] == eos) | (rows[:, column + 1] == bos)
        if crossing.any():
            orders[n] = entries.take(~crossing)
            repairs["dropped {} n-grams that cross a sentence end"] += int(crossing.sum())
    while not len(orders[-1].rows):
        orders.pop()
    unlisted = np.setdiff1d(np.arange(len(words), dtype=np.int32), orders[0].rows[:, 0])
    orders[0] = Entries.join([orders[0], Entries.implied(unlisted[:, None], LOG_ZERO)])
    repairs["added {} missing unigrams"] = len(np.setdiff1d(unlisted, [bos, eos]))
    repairs["added <s>"] = bos in unlisted
    repairs["added </s>"] = eos in unlisted
    del entries, rows, crossing
    model = _link(words, orders, repairs)
    model.level(1).backoff[eos] = 0
    cut_down = bool(model.levels[-1].backoff.any())
    repairs["dropped the back-off weights of the top order"] = cut_down
    model.levels[-1].clear_backoff()
    if eos in unlisted:
        model.level(1).logp[eos] = ADDED_EOS_LOGP
        renormalise(model)
    if done := [repair.format(number) for repair, number in repairs.items() if number]:
        log.warning(f"{name}: repaired on reading: {'; '.join(done)}.")
    return model
