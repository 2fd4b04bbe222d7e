"""A glossary with whisper-base and no model: errors on listed and other words, and its time."""

import argparse
import json
import random
import re
import time
from collections import Counter
from functools import partial
from pathlib import Path
from typing import NamedTuple

import jiwer
from common import Targets, parser, run
from figures import record
from whisper_common import cleaner, converted, errors_of, kaldi_table
from wordfreq import zipf_frequency

import ngraft

RUNTIMES = {"faster-whisper": "faster-whisper", "whisper": "PyTorch"}
SPEECH = {"medical": "Medical interviews", "printing": "Printing", "names": "Common Voice"}
RARE_WORD = 3.5  # on wordfreq's scale: about the 15,000th word


def files_of(audio: Path) -> dict[str, Path]:
    return {key: audio / name for key, name in kaldi_table((audio / "wav.scp").read_text()).items()}


def heard_by(decoders: dict[str, object], audio: Path) -> tuple[dict[str, dict], Counter]:
    """Return each decoder's texts and seconds. They take turns, as the machine's speed varies."""
    texts = {name: {} for name in decoders}
    seconds = Counter()
    for key, file in files_of(audio).items():
        for name, decoder in decoders.items():
            started = time.monotonic()
            texts[name][key] = decoder.transcribe(file).text
            seconds[name] += time.monotonic() - started
    return texts, seconds


class TermErrors(NamedTuple):
    listed_words: int
    other_words: int
    listed_wer: float
    other_wer: float
    false: int  # listed words that were written but not said


def term_errors(audio: Path, texts: dict[str, str], terms: Path) -> TermErrors:
    clean = cleaner("en")
    listed = set(clean(terms.read_text().replace("\n", ", ")).split())
    said = kaldi_table((audio / "text").read_text())
    found = jiwer.process_words([*map(clean, said.values())], [clean(texts[key]) for key in said])
    words, errors, false = Counter(), Counter(), 0
    for reference, written, chunks in zip(
        found.references, found.hypotheses, found.alignments, strict=True
    ):
        words.update(word in listed for word in reference)
        for chunk in (each for each in chunks if each.type != "equal"):
            wrong = reference[chunk.ref_start_idx : chunk.ref_end_idx]
            wrong = wrong or written[chunk.hyp_start_idx : chunk.hyp_end_idx]
            errors.update(word in listed for word in wrong)
        false += (Counter(w for w in written if w in listed) - Counter(reference)).total()
    rates = (100 * errors[is_listed] / words[is_listed] for is_listed in (True, False))
    return TermErrors(words[True], words[False], *rates, false)


def unsaid_words(audio: Path, count: int) -> list[str]:
    said = set(" ".join(ngraft.normalize((audio / "text").read_text())).split())
    words = sorted(ngraft.read_lexicon("pocketsphinx:en-us").entries.keys() - said)
    rare = [w.title() for w in words if w.isalpha() and 1.5 < zipf_frequency(w, "en") < RARE_WORD]
    return random.Random(0).sample(rare, count)


def rare_words(audio: Path, work: Path) -> Path:
    """Write a list of 1,000 terms: the references' rare words, and others that nobody says."""
    said = " ".join(kaldi_table((audio / "text").read_text()).values())
    words = {word.lower(): word for word in re.findall(r"(?<!['\w])[A-Za-z]{4,}(?!['\w])", said)}
    rare = [word for word in words.values() if zipf_frequency(word, "en") < RARE_WORD]
    terms = work / f"terms-{audio.parent.name}.txt"
    terms.write_text("\n".join([*rare, *unsaid_words(audio, 1000 - len(rare))]) + "\n")
    return terms


def listed(
    domain: str, given: argparse.Namespace, decoder: str, label: str, targets: Targets
) -> None:
    audio = given.data / "domains" / domain / "audio"
    terms = audio.parent / "terms.txt" if domain == "names" else rare_words(audio, given.work)
    plain = ngraft.load_decoder(decoder)
    texts, seconds = heard_by({"plain": plain, "listed": plain.with_options(terms=terms)}, audio)
    (given.work / f"{domain}-{label}.json").write_text(json.dumps(texts))
    before, after = (term_errors(audio, texts[name], terms) for name in ("plain", "listed"))
    ratio = seconds["listed"] / seconds["plain"]
    row = [
        f"{SPEECH[domain]}, {label}",
        f"{before.listed_words} + {before.other_words:,}",
        f"{before.listed_wer:.1f} → {after.listed_wer:.1f}",
        f"{before.other_wer:.1f} → {after.other_wer:.1f}",
        f"{before.false} → {after.false}",
    ]
    header = ["", "Listed + other words", "WER %, listed", "Others", "False terms"]
    record("glossary-lists", header, [row])
    share = after.listed_wer / before.listed_wer
    words = after.listed_words + after.other_words
    targets.at_most("errors on listed words, as a share of plain's", share, 0.5)
    targets.at_most("errors on other words, less plain's", after.other_wer - before.other_wer, 0)
    targets.at_most("false terms in 900 words", round(900 * after.false / words), 3)
    targets.at_most("time with 1,000 terms", ratio, 1.3)


def invented(given: argparse.Namespace, decoder: str, label: str, targets: Targets) -> None:
    domain = given.data / "domains/invented"
    terms = domain / "glossary.csv"
    config = {"name": "invented", "language": "en", "seed": str(domain / "docs")}
    config |= {"base_model": "pocketsphinx:en-us", "search": {"engine": "none"}}
    run(given.work, config | {"evaluate": {"decoder": decoder}})
    decoders = {
        "Glossary": ngraft.load_decoder(decoder, terms=terms),
        "Glossary and model": ngraft.load_decoder(
            decoder, given.work / "results/invented", terms=terms
        ),
    }
    listed = (domain / "glossary.txt").read_text().splitlines()
    texts, alike = (heard_by(decoders, domain / part)[0] for part in ("audio", "lookalikes"))
    rows = []
    for (name, heard), least in zip(texts.items(), (26, 32), strict=True):
        right = sum(term in text for term, text in zip(listed, heard.values(), strict=True))
        false = sum(any(term in text for term in listed) for text in alike[name].values())
        rows.append([f"{name}, {label}", right, false])
        targets.at_least(f"{name}: names", right, least)
        targets.at_most(f"{name}: lookalikes", false, 1)
    record("glossary-invented", ["", "Names right, of 40", "Lookalikes taken, of 10"], rows)


def unsaid(given: argparse.Namespace, decoder: str, label: str, targets: Targets) -> None:
    audio = given.data / "domains/medical/audio"
    plain = ngraft.load_decoder(decoder)
    with_terms = plain.with_options(terms=unsaid_words(audio, 10_000))
    texts, seconds = heard_by({"plain": plain, "listed": with_terms}, audio)
    (given.work / f"unsaid-{label}.json").write_text(json.dumps(texts))
    before, after = (errors_of(audio, texts[name]).wer for name in ("plain", "listed"))
    ratio = seconds["listed"] / seconds["plain"]
    header = ["Runtime", "WER % on 2,064 words", "Time ratio"]
    record("glossary-unsaid", header, [[label, f"{before:.2f} → {after:.2f}", f"{ratio:.2f}"]])
    targets.at_most("cost of 10,000 unsaid terms", after - before, 0.2)
    targets.at_most("time with 10,000 terms", ratio, 1.6)


PARTS = {domain: partial(listed, domain) for domain in SPEECH}
PARTS |= {"invented": invented, "unsaid": unsaid}


def main() -> None:
    arguments = parser(__doc__, "data", "work")
    arguments.add_argument("--runtimes", nargs="+", default=[*RUNTIMES], choices=RUNTIMES)
    arguments.add_argument("--parts", nargs="+", default=[*PARTS], choices=PARTS)
    given = arguments.parse_args()
    targets = Targets()
    for kind in given.runtimes:
        model = converted(given.work, "base") if kind == "faster-whisper" else "openai/whisper-base"
        for part in given.parts:
            PARTS[part](given, f"{kind}:{model}", RUNTIMES[kind], targets)
    targets.finish()


if __name__ == "__main__":
    main()
