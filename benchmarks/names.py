"""The names that a run finds in documents, and those that `learn` takes from corrections."""

import shutil
from pathlib import Path

from common import NGRAFT, Targets, measure, parser
from figures import record
from glossary import files_of
from term_lists import references
from whisper_common import adapted, converted, errors_of

import ngraft
from ngraft.text.everyday import EverydayWords
from ngraft.text.glossary import read_glossary

DOMAINS = {"printing": ("printing", "en"), "fish-cs": ("fish", "cs"), "medical": ("medical", "en")}
CORRECTED = 50


def texts_of(decoder, audio: Path) -> dict[str, str]:
    return {key: decoder.transcribe(file).text for key, file in files_of(audio).items()}


def invented(given, targets: Targets) -> None:
    from faster_whisper import WhisperModel

    domain, whisper = given.data / "domains/invented", converted(given.work, "base")
    if not (model := given.work / "results/docs").exists():
        measure(*NGRAFT, "adapt", domain / "docs", "--engine", "none", cwd=given.work)
    listed = (domain / "glossary.txt").read_text().splitlines()
    stock = WhisperModel(str(whisper), compute_type="int8", cpu_threads=1)

    def with_hotwords(file: Path) -> str:
        return "".join(s.text for s in stock.transcribe(file, "en", hotwords=", ".join(listed))[0])

    def ours(name: str):
        decoder = ngraft.load_decoder(name, model, cache=given.work, threads=1)
        return lambda file: decoder.transcribe(file).text

    systems = {
        "A run, Parakeet": ours("parakeet"),
        "A run, whisper-base": ours(f"faster-whisper:{whisper}"),
        "Stock whisper-base, the names as hotwords": with_hotwords,
    }
    for label, hear in systems.items():
        said, alike = (map(hear, files_of(domain / p).values()) for p in ("audio", "lookalikes"))
        right = sum(term in text for term, text in zip(listed, said, strict=True))
        false = sum(any(term in text for term in listed) for text in alike)
        header = ["", "Names right, of 40", "Lookalikes taken, of 10"]
        record("names-invented", header, [[label, right, false]])
        if hear is not with_hotwords:
            targets.at_least(f"{label}: names", right, 32)
            targets.at_most(f"{label}: lookalikes", false, 1)


def harm(given, targets: Targets) -> None:
    for name, (run, language) in DOMAINS.items():
        audio, model = given.data / "domains" / name / "audio", adapted(given, run)
        plain = shutil.copytree(model, given.work / f"{run}-plain", dirs_exist_ok=True)
        terms = plain / "vocabulary.tsv"
        terms.write_text(terms.read_text().replace("\tuse\n", "\tunused\n", 1))
        decoders = (ngraft.load_decoder("parakeet", m, cache=given.work) for m in (plain, model))
        before, after = (errors_of(audio, texts_of(each, audio), language) for each in decoders)
        header = ["WER % (S, D, I)", "Words", "Without the found names", "With them"]
        record("names-harm", header, [[name, f"{after.words:,}", before.cell, after.cell]])
        targets.at_most(f"{name}: with the names, less without", after.wer - before.wer, 0)


def learnt(given, targets: Targets) -> None:
    audio, out = given.data / "domains/printing/audio", given.work / "corrected"
    said, files, glossary = references(audio), files_of(audio), given.work / "learnt.csv"
    first, rest = list(said)[:CORRECTED], list(said)[CORRECTED:]
    measure(*NGRAFT, "transcribe", *map(files.get, first), "-o", out, "--output-format", "txt")
    for key in first:
        (out / f"{key}.txt").write_text(said[key])
    print(measure(*NGRAFT, "learn", out, "--terms", glossary).output)
    terms = [entry.term for entry in read_glossary(glossary)]
    everyday = sum(EverydayWords("en").has_each(term.split()) for term in terms)
    targets.at_most("everyday words among the terms", everyday, 0)
    plain = ngraft.load_decoder(language="en", cache=given.work)
    rows = []
    for label, decoder in (("Before", plain), ("After", plain.with_options(terms=glossary))):
        texts = said | {key: decoder.transcribe(files[key]).text for key in rest}
        pairs = [(t.lower(), said[k].lower(), texts[k].lower()) for t in terms for k in rest]
        right = sum(min(ref.count(term), text.count(term)) for term, ref, text in pairs)
        times = sum(ref.count(term) for term, ref, _ in pairs)
        errors = errors_of(audio, texts)
        total = errors.substitutions + errors.deletions + errors.insertions
        rows.append([label, total, f"{right} of {times}"])
    record("names-learnt", ["", "Word errors in the other 50 clips", "Learnt words right"], rows)
    targets.at_most("errors after learning, less before", rows[1][1] - rows[0][1], 0)


def main() -> None:
    parts = {part.__name__: part for part in (harm, invented, learnt)}
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--parts", nargs="+", default=[*parts], choices=parts)
    given, targets = arguments.parse_args(), Targets()
    for name in given.parts:
        parts[name](given, targets)
    targets.finish()


if __name__ == "__main__":
    main()
