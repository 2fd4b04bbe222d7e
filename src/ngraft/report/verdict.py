"""The before-and-after figures, for the terminal and the report alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ngraft.report.outcome import SYSTEM_NAMES
from ngraft.report.sweep import described
from ngraft.settings.run import Config
from ngraft.speech.decoding.registry import DECODERS, parse_decoder
from ngraft.util.plurals import counted

Metrics = dict[str, Any]


@dataclass(frozen=True)
class Row:
    measure: str
    data: str
    values: list[str]  # per system
    intervals: list[str]


def system_names(metrics: Metrics) -> dict[str, str]:
    rescored = any("rescored" in systems for systems in metrics["audio"].values())
    return {key: name for key, name in SYSTEM_NAMES.items() if rescored or key != "rescored"}


def base_described(config: Config) -> str:
    """Say which recogniser and which model the column "base" stands for."""
    model = (
        f"the language model {Path(config.base_model).name}"
        if config.base_model
        else ("a model of the less relevant pages, since base_model is none")
    )
    kind, acoustic = parse_decoder(config.evaluate.decoder)
    name = (
        f"{kind}:{Path(acoustic).name if Path(acoustic).is_dir() else acoustic}"
        if acoustic
        else kind
    )
    spec = DECODERS[kind]
    if spec.has_own_language_model or (config.lacks_base and not spec.needs_lexicon):
        return f"for word errors, {name} as it comes; for perplexity, {model}"
    return f"{name} with {model}"


def rows(metrics: Metrics) -> Iterator[Row]:
    def _row(measure: str, name: str, systems: Metrics, key: str, digits: int, ci: str = "") -> Row:
        found = [systems.get(system, {}) for system in system_names(metrics)]
        values = ["-" if s.get(key) is None else f"{s[key]:.{digits}f}" for s in found]
        intervals = [" to ".join(f"{end:.{digits}f}" for end in s.get(ci) or []) for s in found]
        return Row(measure, name, values, intervals)

    if dev := metrics["dev"]:
        yield _row("perplexity", "dev (tuning)", {s: {"ppl": dev[s]} for s in dev}, "ppl", 1)
    for name, systems in metrics["text"].items():
        yield _row("perplexity", name, systems, "ppl", 1, "ci95")
        yield _row("OOV %", name, systems, "oov", 2)
    for name, systems in metrics["audio"].items():
        yield _row("WER %", name, systems, "wer", 2, "ci95")
        for kind in ("substitutions", "deletions", "insertions"):
            yield _row(kind, name, systems, kind, 0)
        if "rescored" in systems:
            yield _row("oracle WER %", name, systems, "oracle_wer", 2)
        yield _row("CER %", name, systems, "cer", 2)
        if "listed" in systems["base"]:
            listed = {system: scores["listed"] for system, scores in systems.items()}
            yield _row("WER % on listed words", name, listed, "listed_wer", 1)
            yield _row("WER % on other words", name, listed, "other_wer", 1)
        for key, label in (("terms", "terms found %"), ("new_words", "new words found %")):
            if systems["base"][key]["spoken"]:
                found = {system: scores[key] for system, scores in systems.items()}
                yield _row(label, name, found, "recall", 1)
    for name, systems in metrics["keywords"].items():
        yield _row("keyword precision", name, systems, "precision", 2, "precision_ci95")
        yield _row("keyword recall", name, systems, "recall", 2, "recall_ci95")
        yield _row("keyword F1", name, systems, "f1", 2)
        if systems["base"]["twv"] is not None:
            yield _row("keyword TWV", name, systems, "twv", 2)


def findings(metrics: Metrics) -> Iterator[str]:
    for name, systems in metrics["audio"].items():
        for system, other in (("adapted", "base"), ("adapted", "seed"), ("rescored", "adapted")):
            if not (test := systems.get(system, {}).get(f"against_{other}")):
                continue
            low, high = test["ci95"]
            judgement = "a real gain" if test["change"] < 0 else "a real loss"
            p_value = "p < 0.001" if test["p_value"] < 0.001 else f"p = {test['p_value']:.4f}"[:-1]
            measure = "Rescored WER" if system == "rescored" else "WER"
            yield (
                f"{measure} on {name} against "
                f"{SYSTEM_NAMES[other]}: {test['change']:+.2f} points "
                f"({low:+.2f} to {high:+.2f}, {p_value}), "
                f"{judgement if test['significant'] else 'within noise'}."
            )
    if heard := metrics["recordings"]:
        yield (
            f"In {counted(heard['files'], 'recording')}, {heard['changed_words']:,} of "
            f"{counted(heard['words'], 'word')} changed. transcripts.txt has the new text, and "
            "changes.tsv the differences."
        )
    if heard and not metrics["audio"]:
        yield "With no reference, no error rate is known. Listen to the changes in the report."
    yield metrics["kenlm"]["note"]
    corpus = metrics["corpus"]
    if corpus["pages"]:
        words, pages = counted(corpus["words"], "word"), counted(corpus["pages"], "page")
        yield f"The corpus has {words} from {pages}."
    if removed := corpus["overlapping_sentences"]:
        yield f"Web sentences removed for overlapping the dev or test text: {removed:,}."
    sweep = metrics.get("sweep")
    if sweep and (metrics["dev"] or metrics["dev_wer"] is not None):
        best = f"point {sweep['best']} ({described(sweep['settings'])})"
        yield f"Best of {counted(sweep['points'], 'point')} on dev data: {best}."
