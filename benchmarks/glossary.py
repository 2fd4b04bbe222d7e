"""A glossary with whisper-base and no model: errors on listed and other words, and its time."""

import argparse
import json
import random
import time
from collections import Counter
from pathlib import Path

import jiwer
from common import Targets, parser, run
from figures import record, record_headline
from whisper_common import cleaner, converted, errors_of, kaldi_table

import ngraft

RUNTIMES = {"faster-whisper": "faster-whisper", "whisper": "PyTorch"}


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


def term_errors(audio: Path, texts: dict[str, str], terms: Path) -> tuple[float, float, int]:
    """Return the error rates on listed and other words, and the listed words that were not said."""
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
    return 100 * errors[True] / words[True], 100 * errors[False] / words[False], false


def names(given: argparse.Namespace, decoder: str, label: str, targets: Targets) -> None:
    audio, terms = given.data / "domains/names/audio", given.data / "domains/names/terms.txt"
    plain = ngraft.load_decoder(decoder)
    texts, seconds = heard_by({"plain": plain, "listed": plain.with_options(terms=terms)}, audio)
    (given.work / f"names-{label}.json").write_text(json.dumps(texts))
    before, after = (term_errors(audio, texts[name], terms) for name in ("plain", "listed"))
    ratio = seconds["listed"] / seconds["plain"]
    cells = [f"{a:.{n}f} → {b:.{n}f}" for a, b, n in zip(before, after, (1, 1, 0), strict=True)]
    header = ["Runtime", "WER % on 68 listed words", "On 808 others", "False terms", "Time ratio"]
    record("glossary-names", header, [[label, *cells, f"{ratio:.2f}"]])
    if label == "faster-whisper":
        was, now = (errors_of(audio, texts[name]) for name in ("plain", "listed"))
        speech = "Read sentences, 44 speakers; the glossary's weights were fitted on them"
        text = "None: a glossary of 1,000 terms"
        record_headline(speech, was.words, text, was.wer, now.wer, was.interval_of(now))
    targets.at_most("errors on listed words, as a share of plain's", after[0] / before[0], 0.5)
    targets.at_most("errors on other words, less plain's", after[1] - before[1], 0)
    targets.at_most("false terms", after[2], 3)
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
    from wordfreq import zipf_frequency

    audio = given.data / "domains/medical/audio"
    said = set(" ".join(ngraft.normalize((audio / "text").read_text())).split())
    words = sorted(ngraft.read_lexicon("pocketsphinx:en-us").entries.keys() - said)
    rare = [w.title() for w in words if w.isalpha() and 1.5 < zipf_frequency(w, "en") < 3.5]
    plain = ngraft.load_decoder(decoder)
    listed = plain.with_options(terms=random.Random(0).sample(rare, 10_000))
    texts, seconds = heard_by({"plain": plain, "listed": listed}, audio)
    before, after = (errors_of(audio, texts[name]).wer for name in ("plain", "listed"))
    ratio = seconds["listed"] / seconds["plain"]
    header = ["Runtime", "WER % on 2,064 words", "Time ratio"]
    record("glossary-unsaid", header, [[label, f"{before:.2f} → {after:.2f}", f"{ratio:.2f}"]])
    targets.at_most("cost of 10,000 unsaid terms", after - before, 0.2)
    targets.at_most("time with 10,000 terms", ratio, 1.6)


PARTS = {"names": names, "invented": invented, "unsaid": unsaid}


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
