"""Stages that give a model's words their pronunciations."""

import logging
from collections import Counter

from ngraft.corpus.vocabulary import count_by_word
from ngraft.files import read_json, stored_lines, write_json
from ngraft.lm import store
from ngraft.lm.model import RESERVED
from ngraft.pipeline.job import Job, Summary
from ngraft.pipeline.stages.normalising import base_conventions, base_words
from ngraft.speech.g2p.model import cached_model
from ngraft.speech.lexicon import read_lexicon, write_lexicon
from ngraft.speech.pronounce import Pronouncer, check_phones
from ngraft.text.conventions import fold

log = logging.getLogger(__name__)


def run_g2p(job: Job) -> Summary:
    language = job.settings["language"]
    cached_model(read_lexicon(job.settings["lexicon"], language), job.cache, language)
    return {}


def _usage(job: Job) -> tuple[Counter[str], set[str]]:
    """How often each word occurs, and which are mostly written in capitals."""
    counts: Counter[str] = Counter()
    capitals: Counter[str] = Counter()
    if "seed" in job.upstream:
        for name in ("training.txt", "dev.txt"):
            counts.update(count_by_word(stored_lines(job["seed"] / name)))
    if "train" in job.upstream:
        counts.update(read_json(job["train"] / "counts.json"))
    for role in job.upstream.keys() & {"seed", "normalise"}:
        for summary in job[role].summaries():
            capitals.update(summary["acronyms"])
    folded = {fold(word, job.settings["language"]): count for word, count in counts.items()}
    return counts, {word for word, count in capitals.items() if 2 * count >= folded.get(word, 0)}


def run_lexicon(job: Job) -> Summary:
    s, conventions = job.settings, base_conventions(job)
    given, own = read_lexicon(s["lexicon"], s["language"]), None
    lexicon = given.respelt(conventions)
    if s["pronunciations"]:
        own = read_lexicon(s["pronunciations"], s["language"]).respelt(conventions)
        check_phones(own, given, s["pronunciations"])
        lexicon.entries.update(own.entries)
    base, (counts, acronyms) = set(base_words(job["base"])), _usage(job)
    words = [w for w in store.load(job["model"].model, 1).words if w not in RESERVED]
    new = [word for word in words if word not in base or word not in lexicon.entries]
    found = Pronouncer(given, s["language"], own, job.cache).pronounce(new, acronyms, s["enabled"])
    rows = []
    for word in sorted(new, key=lambda word: -counts[word]):
        for pronunciation in found[word]:
            lexicon.add(word, pronunciation.phones)
        described = [(" ".join(p.phones), p.source) for p in found[word]] or [("", "none")]
        rows += [(word, counts[word], *description) for description in described]
    write_lexicon(lexicon, job.out / "lexicon.dict")
    write_json(job.out / "new_words.json", rows)
    if (
        silent := [word for word, *_, source in rows if source == "none"]
    ) and "train" in job.upstream:
        log.warning(
            f"Words with no pronunciation cannot be recognised: {len(silent):,}, such as "
            f"{silent[0]!r}. new_words.tsv lists them; g2p.pronunciations takes your own."
        )
    return {}
