"""Stages that train, mix, prune and score models."""

import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

from ngraft.corpus.filters import count_words
from ngraft.corpus.overlap import HeldOutText
from ngraft.corpus.vocabulary import choose_vocabulary, count_by_word
from ngraft.files import atomic_path, read_json, stored_lines, write_json
from ngraft.lm import store, toolkits
from ngraft.lm.adaptation import Adaptation, Components, MixSettings, adapt
from ngraft.lm.formats import write_model
from ngraft.lm.model import EOS, Model
from ngraft.lm.prune import prune
from ngraft.lm.score import Text
from ngraft.lm.train import empty_model, train_quietly
from ngraft.pipeline.job import Job, Summary
from ngraft.pipeline.stages.normalising import base_conventions, base_words

log = logging.getLogger(__name__)
# The seed joins the tiers that are this much larger. A smaller one would only be the seed again.
MIN_WEB_PER_SEED_WORD = 10


def _train_tier(job: Job, sentences: list[str], vocabulary: set[str]) -> Model:
    tool, order, counts = (job.settings[key] for key in ("tool", "order", "prune_counts"))
    if tool == "builtin":
        return train_quietly(sentences, order, counts, vocabulary)
    trainer = toolkits.train_lmplz if tool == "lmplz" else toolkits.train_srilm
    return trainer(sentences, order, counts, sorted(vocabulary & count_by_word(sentences).keys()))


def run_train(job: Job) -> Summary:
    s, ends = job.settings, job["select"].summary["tier_ends"]
    sentences = list(stored_lines(job["select"] / "corpus.txt"))
    counts = count_by_word(sentences)
    seed = list(stored_lines(job["seed"] / "training.txt"))
    known = {*base_words(job["base"]), *count_by_word(seed)}
    best = count_by_word(sentences[: ends[0]]) if len(ends) > 1 else {}
    vocabulary = choose_vocabulary(counts, known, best, s["min_word_count"], s["max_new_words"])
    if s["lexicon"]:
        from ngraft.speech.lexicon import read_lexicon

        vocabulary &= (
            read_lexicon(s["lexicon"], s["language"]).respelt(base_conventions(job)).entries.keys()
        )

    def train_tier(tier: int) -> None:
        text = sentences[: ends[tier]]
        joins = s["seed_model"] and count_words(text) >= MIN_WEB_PER_SEED_WORD * count_words(seed)
        words = vocabulary.union(count_by_word(seed)) if joins else vocabulary
        store.save(_train_tier(job, text + seed * joins, words), job.out / f"tier-{tier + 1}.bin")

    with ThreadPoolExecutor(job.threads) as pool:
        web = pool.submit(
            lambda: _train_tier(job, sentences, vocabulary) if ends else empty_model()
        )
        list(pool.map(train_tier, reversed(range(len(ends)))))
    write_model(model := web.result(), job.out / "web.arpa")
    write_json(job.out / "counts.json", {w: counts[w] for w in model.words if w in counts})
    return {"tiers": len(ends)}


def _adapt(job: Job, fold_dev: bool) -> Adaptation:
    s, seed = job.settings, job["seed"]
    tiers = job["train"].summary["tiers"] if "train" in job.upstream else 0
    components = Components(
        store.load(job["base"].model),
        list(stored_lines(seed / "training.txt")) if s["seed_model"] else [],
        [store.load(job["train"] / f"tier-{tier + 1}.bin") for tier in range(tiers)],
    )
    settings = MixSettings(
        s["tool"], s["order"], s["count_merging"], fold_dev, s["fixed_base_weight"]
    )
    return adapt(components, list(stored_lines(seed / "dev.txt")), settings)


def run_mix(job: Job) -> Summary:
    result = _adapt(job, job.settings["fold_dev"] or job["seed"].summary["held_out"])
    store.save(result.model, job.out.model)
    return {"weights": result.weights, "dev": result.dev and asdict(result.dev)}


def run_prune(job: Job) -> Summary:
    limits = {key: job.settings[key] for key in ("threshold", "max_ngrams")}
    model, dev = store.load(job["mix"].model), job["mix"].summary["dev"]
    if any(limits.values()):
        model = prune(model, **limits)
        store.save(model, job.out.model)
        if dev:  # the delivered model may have seen the dev text, so judge a twin that has not
            text, base = (
                Text(stored_lines(job["seed"] / "dev.txt")),
                store.load(job["base"].model, 1),
            )
            twin = prune(_adapt(job, fold_dev=False).model, **limits)
            dev["adapted"] = round(text.perplexity(twin, text.known(base.index)).ppl, 2)
            if dev["adapted"] > dev["base"]:
                log.warning(
                    "Pruning made the model worse than the base on the dev text. Prune less."
                )
    else:
        with atomic_path(job.out.model) as link:
            link.hardlink_to(job["mix"].model)
    write_model(model, job.out / "adapted.arpa")
    note = f"The adapted model has {len(model.words):,} words and {sum(model.counts):,} n-grams"
    return {"counts": model.counts, "dev": dev, "note": note}


def run_perplexity(job: Job) -> Summary:
    texts = {
        name: Text(lines) for name, lines in read_json(job["test_text"] / "texts.json").items()
    }
    known = {*base_words(job["base"]), EOS}
    scores: dict[str, dict[str, object]] = {name: {} for name in texts}
    for system in ("base", "seed", "adapted") if texts else ():
        model = store.load(job[system].model)
        for name, text in texts.items():
            result = text.perplexity(model, text.known(known))
            scores[name][system] = {
                "ppl": round(result.ppl, 2),
                "oov": round(result.oov, 2),
                "ci95": text.perplexity_interval(model, text.known(known)),
                "words": result.words,
                "scored": result.scored,
            }
    own = HeldOutText(
        line for name in ("training.txt", "dev.txt") for line in stored_lines(job["texts"] / name)
    )
    test = list(stored_lines(job["test_text"] / "all.txt"))
    if (leaked := sum(map(own.overlaps, test))) > len(test) / 5:
        log.warning(
            f"{leaked} of {len(test)} test sentences are also in the seed or dev text, so the "
            "gain shown is too high. Test on other text."
        )
    return {"text": scores}
