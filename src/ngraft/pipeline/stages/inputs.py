"""Stages that read the user's base model, seed and test text."""

import logging
from collections import Counter

from ngraft.corpus.filters import count_words
from ngraft.corpus.language import LanguageIdentifier
from ngraft.corpus.seed import check_fits_base, hold_out, read_seed
from ngraft.files import write_json, write_lines
from ngraft.pipeline.inputs import set_names
from ngraft.pipeline.job import Job, Summary
from ngraft.pipeline.stages.normalising import acronyms_in, normaliser_of
from ngraft.text.sources import read_sentences

log = logging.getLogger(__name__)


def run_base(job: Job) -> Summary:
    from ngraft.lm import store
    from ngraft.lm.conventions import preferred_compounds, words_by_probability
    from ngraft.lm.formats import read_model

    model = read_model(job.settings["base_model"], job.settings["language"])
    store.save(model, job.out.model)
    vocabulary = {"words": words_by_probability(model), "compounds": preferred_compounds(model)}
    write_json(job.out / "vocabulary.json", vocabulary)
    note = f"{len(model.words):,} words, {sum(model.counts):,} n-grams"
    return {"counts": model.counts, "note": note}


def run_seed(job: Job) -> Summary:
    s, normaliser = job.settings, normaliser_of(job)
    identifier = LanguageIdentifier(s["language"]) if s["check_language"] else None
    kind = None if s["seed_kind"] == "auto" else s["seed_kind"]
    seed = read_seed(s["seed"], normaliser, kind, s["normalise"], identifier)
    check_fits_base(seed, ", ".join(s["seed"]), normaliser)
    if s["dev"]:
        given = read_seed(s["dev"], normaliser, None, True, identifier)
        dev, held = given.sentences + given.keywords, set(given.sentences)
        training = [sentence for sentence in seed.sentences if sentence not in held]
        if count_words(training) < 0.8 * count_words(seed.sentences):
            log.warning(
                "Much of the seed is also in the dev text. Those sentences are left out of the "
                "seed while the weights are tuned; better give different texts, or no `dev`."
            )
        else:  # short stock phrases recur in any two texts
            training = seed.sentences
    else:
        training, dev = hold_out(seed.sentences, s["holdout"])
    write_lines(job.out / "sentences.txt", seed.sentences)
    write_lines(job.out / "keywords.txt", seed.keywords)
    write_lines(job.out / "training.txt", training + seed.keywords)
    write_lines(job.out / "dev.txt", dev)
    acronyms = Counter(
        word for line in seed.written for word in acronyms_in(line, normaliser.conventions)
    )
    words, dev_words = count_words(seed.sentences), count_words(dev)
    origin = "in the dev text" if s["dev"] else "of them held out for tuning"
    note = f"{words:,} words, {dev_words:,} {origin}" + f"; {len(seed.keywords)} keywords" * bool(
        seed.keywords
    )
    return {"held_out": not s["dev"], "acronyms": acronyms, "note": note}


def run_test_text(job: Job) -> Summary:
    s, normaliser = job.settings, normaliser_of(job)
    texts = {name: read_sentences(path, normaliser) for name, path in set_names(s["text"]).items()}
    spoken: list[str] = []
    for source in s["audio"] + s["dev_audio"]:
        from ngraft.speech.sets import read_set
        from ngraft.speech.wer import spoken_words

        utterances = read_set(source, s["language"], s["allow_commands"])
        spoken += [" ".join(spoken_words(utterance.text, normaliser)) for utterance in utterances]
    write_json(job.out / "texts.json", texts)
    write_lines(job.out / "all.txt", [*(line for text in texts.values() for line in text), *spoken])
    return {}
