"""Tuning the weights, and mixing. With no tiers, this is the base with the seed alone."""

from dataclasses import replace
from pathlib import Path

from ngraft.lm.adaptation import Components, adapt
from ngraft.lm.io import array_file
from ngraft.lm.mixture import Mixture
from ngraft.lm.model import Model
from ngraft.settings.models import MixSettings
from ngraft.util.files import stored_lines, write_record


def mixed(
    settings: MixSettings,
    order: int,
    base: Path,
    seed: Path,
    dev: Path,
    tuning: Path,
    tiers: Path | None,
) -> tuple[Model, Mixture]:
    own = list(stored_lines(seed)) if settings.seed_model or not tiers else []
    web = [array_file.load(path) for path in sorted(tiers.glob("[0-9].bin"))] if tiers else []
    # With no dev text, a recogniser's transcript tunes the weights. It must train nothing.
    is_transcript = not any(stored_lines(dev))
    settings = replace(settings, fold_dev=settings.fold_dev and not is_transcript)
    parts = Components(array_file.load(base), own, order, web)
    return adapt(parts, [*stored_lines(tuning)], settings, is_transcript)


def run(
    settings: MixSettings,
    order: int,
    has_dev_text: bool,
    base: Path,
    seed: Path,
    dev: Path,
    tuning: Path,
    tiers: Path | None,
    model: Path,
    mixture: Path,
) -> None:
    # Dev text that was held out of the seed always goes back into it.
    settings = replace(settings, fold_dev=settings.fold_dev or not has_dev_text)
    result, facts = mixed(settings, order, base, seed, dev, tuning, tiers)
    array_file.save(result, model)
    write_record(mixture, facts)
