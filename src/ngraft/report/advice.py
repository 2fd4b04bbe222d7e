"""Warnings about a finished run, each with what to change."""

from collections import Counter
from collections.abc import Iterator

from ngraft.report.choice import UNKNOWN_WORD_PERPLEXITY
from ngraft.report.outcome import Outcome
from ngraft.report.statistics import Statistics
from ngraft.speech.decoding.registry import spec_of

WORRYING_SHARE = 0.3
USEFUL_GAIN = 0.01
UNREACHABLE = "Check the network and any proxy, then run again, if need be with `--forcerun fetch`."
REMEDIES = {
    "other language": (
        "failed language ID",
        "Check `language`; lower filter.language_threshold, or use language_rule: paragraph.",
    ),
    "perplexity too high": ("were above filter.max_perplexity", "Raise it, or remove it."),
    "unigram filter": ("failed the unigram filter", "Raise filter.unigram_threshold towards 0."),
    "letters that the seed lacks": (
        "had letters that the seed lacks",
        "Turn filter.graphemes off.",
    ),
    "too few Han characters": ("had too few Han characters", "Lower filter.min_han_share."),
    "private address": ("lie on private addresses", "Set fetch.allow_private if that is intended."),
    "host not allowed": ("were outside fetch.allow_hosts", "Widen the list."),
    "disallowed by robots.txt": ("are closed to crawlers by robots.txt", "Try another engine."),
    "robots.txt unreachable": ("were on hosts that did not answer", UNREACHABLE),
    "connection failed": ("could not be reached", UNREACHABLE),
    "host keeps failing": ("were on hosts that kept failing", UNREACHABLE),
    "host asks for too long a wait": (
        "were on hosts that ask for long waits",
        "Raise fetch.max_delay.",
    ),
    "missing from the cache": ("are gone from the cache", "Run again with `--forcerun fetch`."),
    "timed out": ("timed out", "Raise fetch.timeout."),
    "too large": ("were too large", "Raise fetch.max_bytes."),
    "HTTP 403": ("were refused with HTTP 403", "Set fetch.contact, or try another engine."),
    "HTTP 429": (
        "were refused with HTTP 429",
        "Raise fetch.delay, and run with `--forcerun fetch`.",
    ),
    "no text": ("had no text", "They may need JavaScript; with extract.method tags, add tags."),
}
FILTER_SETTINGS = {
    "other language": ("language_threshold", "language_rule"),
    "perplexity too high": ("max_perplexity",),
    "unigram filter": ("unigram_threshold", "unigram_documents", "unigram_paragraphs"),
    "letters that the seed lacks": ("graphemes",),
    "too few Han characters": ("min_han_share",),
}


def _chosen_by_sweep(reason: str, outcomes: list[Outcome]) -> bool:
    """Whether dev data chose among settings of the filter that drops pages for this reason."""
    compared = [
        o.config.filter
        for o in outcomes
        if not o.error and (o.mixture.dev or o.dev_wer is not None)
    ]
    names = FILTER_SETTINGS.get(reason, ())
    return any(len({getattr(rules, name) for rules in compared}) > 1 for name in names)


def _about_pages(statistics: Statistics, outcomes: list[Outcome]) -> Iterator[str]:
    total = len(statistics.pages)
    if not total:
        yield "The search found no pages. Try another engine, or a longer or more typical seed."
    for reason, count in Counter(page.dropped for page in statistics.pages).most_common():
        if reason not in REMEDIES or _chosen_by_sweep(reason, outcomes):
            continue
        if count >= WORRYING_SHARE * total:
            what, remedy = REMEDIES[reason]
            yield f"{count / total:.0%} of pages {what}. {remedy}"


def _about_model(best: Outcome) -> Iterator[str]:
    dev = best.mixture.dev
    weights = best.mixture.weights
    if not dev:
        shown = ", ".join(f"{name} {weight:.2f}" for name, weight in weights.items())
        yield (
            f"The seed has too little running text to hold any out, so the weights are fixed "
            f"({shown}). Give `dev`, a few hundred words of the domain, to tune them."
        )
    is_useless = dev and dev.adapted > dev.seed * (1 - USEFUL_GAIN)
    if (is_useless or not best.corpus_stats.words) and not best.config.search.is_off:
        source = (
            "any gain comes from the seed"
            if weights["base"] < 1
            else "the result is the base model"
        )
        yield f"The web gave nothing useful: {source}. See the report for where pages were lost."
    if not best.config.lexicon and not spec_of(best.config.evaluate.decoder).has_own_language_model:
        yield "With no lexicon, adapted.dict is skipped. Set `lexicon` to get it."


def _about_errors(best: Outcome) -> Iterator[str]:
    for name, systems in best.metrics["audio"].items():
        for kind in ("deletions", "insertions"):
            before = systems["base"][kind]
            after = systems["adapted"][kind]
            if after > before:
                yield (
                    f"On {name}, adapting raised the {kind} from {before:,} to {after:,}. Read the "
                    "broken utterances in the report; evaluate.dev_audio can tune the weights."
                )


def _about_sweep(best: Outcome, outcomes: list[Outcome]) -> Iterator[str]:
    for outcome in outcomes:
        if outcome.error:
            yield f"Sweep point {outcome.number} failed: {outcome.error}"
    scores = [outcome.mixture.dev for outcome in outcomes if not outcome.error]
    if any(outcome.dev_wer is not None for outcome in outcomes if not outcome.error):
        return
    if len(scores) > 1 and not any(scores):
        yield f"With no dev text to compare on, point {best.number} is delivered. Give `dev`."
    elif len({score and score.tokens + score.skipped for score in scores}) > 1:
        yield (
            "The points have different dev texts, so the choice of the best is unsound. Give all "
            "the same `dev`, or choose by `evaluate.dev_audio`."
        )
    elif len({score and score.tokens for score in scores}) > 1:
        yield (
            "The base models know different words, so their perplexities are not comparable. To "
            "choose the best, each dev word that a base lacks was given a probability of "
            f"{1 / UNKNOWN_WORD_PERPLEXITY:g}; `evaluate.dev_audio` would be surer."
        )


def warnings_for(best: Outcome, outcomes: list[Outcome], statistics: Statistics) -> list[str]:
    logged = (warning for receipt in best.receipts for warning in receipt.warnings)
    found = [
        *([] if best.config.search.is_off else _about_pages(statistics, outcomes)),
        *_about_model(best),
        *_about_errors(best),
        *_about_sweep(best, outcomes),
        *logged,
    ]
    return list(dict.fromkeys(found))
