"""Choosing the best point, writing its models as ARPA, and having KenLM check the adapted one."""

import logging
from dataclasses import replace
from functools import partial
from pathlib import Path

from ngraft.lm.io import array_file, kenlm
from ngraft.lm.io.formats import read_model, write_model
from ngraft.lm.mixture import Mixture
from ngraft.report.choice import Choice, SweepCandidate, best_of
from ngraft.util.files import copy_file, read_record, stored_lines, write_record
from ngraft.util.processes import run_in_background

log = logging.getLogger(__name__)


def run(
    unchanged: list[int],
    receipts: list[list[Path] | None],
    mixture: list[Path],
    tuned: list[Path | None],
    model: list[Path],
    folder: list[Path | None],
    web: list[Path],
    background: list[Path | None],
    corpus: list[Path],
    sample: list[Path],
    files: Path,
    choice: Path,
    confirmation: Path,
) -> None:
    """Deliver the best point. Each list has an entry per point; a lone point has no receipts."""
    candidates = [
        SweepCandidate(n + 1, mixture[n], tuned[n], receipts[n] or []) for n in range(len(model))
    ]
    best = best_of(candidates, unchanged).number - 1
    small = folder[best]
    adapted = read_model(small) if small else array_file.load(model[best])
    arpa = files / "adapted.arpa"
    write_model(adapted, arpa)
    sentences = list(stored_lines(sample[best]))
    with run_in_background(partial(kenlm.confirm, adapted, arpa, sentences)) as check:
        for name, stored in {"web.arpa": web[best], "base.arpa": background[best]}.items():
            if stored:
                write_model(array_file.load(stored), files / name)
        copy_file(corpus[best], files / "corpus.txt")
        checked = check()
    if checked.own_ppl and not checked.confirmed:
        log.warning(checked.note)
    whole = sum(read_record(mixture[best], Mixture).ngrams)
    if (kept := sum(adapted.counts)) < whole:
        size = f"That file is pruned to {kept:,} of {whole:,} n-grams, as the decoder uses it"
        checked = replace(checked, note=f"{checked.note} {size}. `arpa: whole` keeps all.")
    write_record(confirmation, checked)
    write_record(choice, Choice(best))
