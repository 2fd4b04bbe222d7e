"""Pruning the adapted model, if the settings ask for it."""

import logging
from dataclasses import asdict, replace
from pathlib import Path

from ngraft.lm.io import array_file
from ngraft.lm.mixture import Mixture
from ngraft.lm.prune import prune
from ngraft.lm.score import Text
from ngraft.pipeline.stages.mix import mixed
from ngraft.settings.models import MixSettings, PruneSettings
from ngraft.util.files import link_file, read_record, stored_lines, write_record

log = logging.getLogger(__name__)


def run(
    settings: PruneSettings,
    mixing: MixSettings,
    order: int,
    whole: Path,
    weights: Path,
    base: Path,
    seed: Path,
    dev: Path,
    tuning: Path,
    tiers: Path | None,
    model: Path,
    mixture: Path,
) -> None:
    facts = read_record(weights, Mixture)
    if settings.is_on:
        result = prune(array_file.load(whole), **asdict(settings))
        facts = replace(facts, ngrams=result.counts)
        array_file.save(result, model)
        if facts.dev:  # the model may have seen the dev text, so judge a twin that has not
            twin, _ = mixed(replace(mixing, fold_dev=False), order, base, seed, dev, tuning, tiers)
            text = Text(stored_lines(tuning))
            known = array_file.load(base, 1).index
            twin = prune(twin, **asdict(settings))
            ppl = round(text.perplexity(twin, text.known(known)).ppl, 2)
            if ppl > facts.dev.base:
                log.warning(
                    "Pruning made the model worse than the base on the dev text. Prune less."
                )
            facts = replace(facts, dev=replace(facts.dev, adapted=ppl))
    else:
        link_file(whole, model)
    write_record(mixture, facts)
    log.info(f"The adapted model has {facts.ngrams[0]:,} words and {sum(facts.ngrams):,} n-grams")
