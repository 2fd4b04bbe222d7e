"""Training a model on each tier of the corpus."""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, chain
from pathlib import Path

from ngraft.corpus.filters import count_words
from ngraft.corpus.stats import CorpusStats
from ngraft.corpus.vocabulary import choose_vocabulary, count_by_word
from ngraft.lm import toolkits
from ngraft.lm.io import array_file
from ngraft.lm.model import Model
from ngraft.lm.train import empty_model, train_quietly
from ngraft.settings.models import TrainSettings
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.text.normalize.orthography import ModelWords
from ngraft.util.files import read_record, stored_blocks, stored_lines, write_json

# The seed joins the tiers that are this much larger. A smaller one would only be the seed again.
MIN_WEB_PER_SEED_WORD = 10


def _trained(settings: TrainSettings, blocks: Iterable[str], vocabulary: set[str]) -> Model:
    if settings.tool == "builtin":
        return train_quietly(blocks, settings.order, settings.prune_counts, vocabulary)
    trainer = toolkits.train_lmplz if settings.tool == "lmplz" else toolkits.train_srilm
    sentences = [line for block in blocks for line in block.split("\n")]
    words = sorted(vocabulary & count_by_word(sentences).keys())
    return trainer(sentences, settings.order, settings.prune_counts, words)


def run(
    settings: TrainSettings,
    with_seed: bool,
    corpus: Path,
    corpus_stats: Path,
    seed: Path,
    base_words: Path,
    lexicon: Path | None,
    tiers: Path,
    web: Path,
    counts: Path,
    threads: int = 1,
) -> None:
    base = read_record(base_words, ModelWords)
    ends = read_record(corpus_stats, CorpusStats).tier_ends
    own = list(stored_lines(seed))
    counted = count_by_word(stored_blocks(corpus))
    known = {*base.words, *count_by_word(own)}
    best = count_by_word(stored_blocks(corpus, ends[0])) if len(ends) > 1 else {}
    vocabulary = choose_vocabulary(
        counted, known, best, settings.min_word_count, settings.max_new_words
    )
    if lexicon:
        vocabulary &= (
            read_lexicon(lexicon, base.language).respelt(base.orthography()).entries.keys()
        )

    least_words = MIN_WEB_PER_SEED_WORD * count_words(own)

    def train_tier(tier: int) -> None:
        sizes = accumulate(len(block.split()) for block in stored_blocks(corpus, ends[tier]))
        joins = with_seed and any(size >= least_words for size in sizes)
        words = vocabulary.union(count_by_word(own)) if joins else vocabulary
        text = chain(stored_blocks(corpus, ends[tier]), own if joins else [])
        array_file.save(_trained(settings, text, words), tiers / f"{tier + 1}.bin")

    def train_whole() -> None:
        model = _trained(settings, stored_blocks(corpus), vocabulary) if ends else empty_model()
        array_file.save(model, web)
        write_json(counts, {word: counted[word] for word in model.words if word in counted})

    tiers.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(threads) as pool:
        whole = pool.submit(train_whole)
        list(pool.map(train_tier, reversed(range(len(ends)))))
    whole.result()
