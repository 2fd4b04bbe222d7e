"""Words that are right without a list and wrong with a hard one; and Czech and Mandarin terms."""

from pathlib import Path

import jiwer
from common import Targets, parser
from figures import record
from fusion import mandarin_set
from term_lists import hard_list, rare_words, references, right_words
from whisper_common import cleaner, converted, kaldi_table

import ngraft

SETS = {"printing": "en", "names": "en", "fish-cs": "cs"}
LABELS = {"parakeet": "Parakeet", "faster-whisper": "whisper-base"}


def without_and_with(decoder: str, audio: Path, language: str, terms, work: Path) -> list[dict]:
    plain = ngraft.load_decoder(decoder, language=language, cache=work, threads=1)
    files = kaldi_table((audio / "wav.scp").read_text())
    return [
        {key: each.transcribe(audio / file).text for key, file in files.items()}
        for each in (plain, plain.with_options(terms=terms))
    ]


def spoiled(given, decoder: str, label: str, targets: Targets) -> None:
    total = words = 0
    for name, language in SETS.items():
        audio = given.data / "domains" / name / "audio"
        texts = without_and_with(decoder, audio, language, hard_list(audio, language), given.work)
        before, after = (right_words(audio, each, language) for each in texts)
        for key, _, word in sorted(before - after):
            print(f"{word}: {texts[0][key]} → {texts[1][key]}")
        said = len(cleaner(language)(" ".join(references(audio).values())).split())
        row = [f"{name}, {label}", f"{said:,}", len(before - after), len(after - before)]
        record("glossary-spoiled", ["", "Words", "Spoiled", "Mended"], [row])
        total += len(before - after)
        words += said
    targets.at_most(f"{label}: spoiled words in 1,000", 1000 * total / words, 1)


def listed_rates(audio: Path, texts: dict, language: str, forms: list[str]) -> list[float]:
    """Return the number of listed words, or of their characters, and both error rates."""
    clean, said = cleaner(language), references(audio)
    counts, errors = [0, 0], [0, 0]
    listed = {clean(form) for form in forms}
    for key, text in said.items():
        words = clean(text).split()
        marks = [False] * len(words)
        for size in range(1, 9 if language == "zh" else 2):
            for start in range(len(words) - size + 1):
                if " ".join(words[start : start + size]) in listed:
                    marks[start : start + size] = [True] * size
        for mark in marks:
            counts[mark] += 1
        found = jiwer.process_words(clean(text), clean(texts[key]))
        for chunk in (each for each in found.alignments[0] if each.type != "equal"):
            written = found.hypotheses[0][chunk.hyp_start_idx : chunk.hyp_end_idx]
            for mark in marks[chunk.ref_start_idx : chunk.ref_end_idx] or [
                word in listed for word in written
            ]:
                errors[mark] += 1
    return [counts[1], counts[0], 100 * errors[1] / counts[1], 100 * errors[0] / counts[0]]


def listed(name: str, audio: Path, language: str, texts: list[dict], forms: list[str]) -> tuple:
    before, after = (listed_rates(audio, each, language, forms) for each in texts)
    rates = (f"{before[n]:.1f} → {after[n]:.1f}" for n in (2, 3))
    header = ["", "Listed + other words", "WER %, listed", "Others"]
    record("glossary-languages", header, [[name, f"{before[0]} + {before[1]:,}", *rates]])
    return before, after


def main() -> None:
    arguments = parser(__doc__, "data", "work")
    arguments.add_argument("--decoders", nargs="*", default=[*LABELS], choices=LABELS)
    arguments.add_argument("--mandarin", type=Path, help="AISHELL's .wav and .txt files")
    given = arguments.parse_args()
    whisper = f"faster-whisper:{converted(given.work, 'base')}"
    targets = Targets()
    for kind in given.decoders:
        spoiled(given, kind if kind == "parakeet" else whisper, LABELS[kind], targets)
    if "parakeet" in given.decoders:
        audio = given.data / "domains/fish-cs/audio"
        texts = without_and_with("parakeet", audio, "cs", audio.parent / "terms.txt", given.work)
        forms = (audio.parent / "forms.txt").read_text().split()
        before, after = listed("Czech dialogue, Parakeet", audio, "cs", texts, forms)
        targets.at_most("Czech: errors on listed words", after[2], 16)
        targets.at_most("Czech: on other words, less plain's", after[3] - before[3], 0)
    if given.mandarin:
        audio = mandarin_set(given.mandarin.resolve(), given.work / "mandarin")
        terms = rare_words(audio, "zh")
        texts = without_and_with(whisper, audio, "zh", terms, given.work)
        before, after = listed("Mandarin by characters, whisper-base", audio, "zh", texts, terms)
        targets.at_most(
            "Mandarin: errors on listed words, over plain's", after[2] / before[2], 2 / 3
        )
    targets.finish()


if __name__ == "__main__":
    main()
