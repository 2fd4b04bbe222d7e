"""Scoring the test text with each model."""

import logging
from collections import defaultdict
from pathlib import Path

from ngraft.corpus.overlap import HeldOutText
from ngraft.lm.io import array_file
from ngraft.lm.score import Text
from ngraft.util.files import read_json, stored_lines, write_lines, write_record

log = logging.getLogger(__name__)
CONFIRMED_SENTENCES = 5000


def run(
    texts: Path,
    test: Path,
    seed: Path,
    dev: Path,
    tuning: Path,
    base: Path,
    with_seed: Path,
    adapted: Path,
    scores: Path,
    sample: Path,
) -> None:
    named = {name: Text(lines) for name, lines in read_json(texts).items()}
    known = array_file.load(base, 1).index
    found = defaultdict[str, dict[str, object]](dict)
    if named:
        for system, path in {"base": base, "seed": with_seed, "adapted": adapted}.items():
            model = array_file.load(path)
            for name, text in named.items():
                found[name][system] = text.comparable(model, known)
    own = [*stored_lines(dev), *stored_lines(seed)]
    lines = list(stored_lines(test))
    leaked = sum(map(HeldOutText(own).overlaps, lines)) if any(lines) else 0
    if leaked > len(lines) / 5:
        log.warning(
            f"{leaked} of {len(lines)} test sentences are also in the seed or dev text, so the "
            "gain shown is too high. Test on other text."
        )
    sampled = lines if any(lines) else own or [*stored_lines(tuning)]
    write_lines(sample, sampled[:CONFIRMED_SENTENCES])
    write_record(scores, {"text": found})
