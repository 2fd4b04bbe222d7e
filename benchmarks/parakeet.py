"""Parakeet's errors with default settings: greedy, and with a model or a list."""

from common import Targets, parser
from figures import record
from glossary import files_of, term_errors
from whisper_common import adapted, errors_of

import ngraft

# The speech, its language, its model and the highest WER; None for greedy's and a margin.
MODELS = {
    "Printing": ("printing", "en", "printing", 2.5),
    "Czech dialogue": ("fish-cs", "cs", "fish", 8.5),
    "Medical interviews": ("medical", "en", "medical", None),
    "Common Voice, with the medical model": ("names", "en", "medical", None),
}
MARGINS = {"medical": 0.1, "names": 0.2}


def main() -> None:
    given = parser(__doc__, "data", "web", "work").parse_args()
    domains, targets = given.data / "domains", Targets()

    def texts(audio, **options) -> dict[str, str]:
        decoder = ngraft.load_decoder("parakeet", cache=given.work, threads=1, **options)
        return {key: decoder.transcribe(file).text for key, file in files_of(audio).items()}

    for label, (name, language, model, most) in MODELS.items():
        audio = domains / name / "audio"
        before, after = (
            errors_of(audio, texts(audio, model=each, language=language), language)
            for each in (None, adapted(given, model))
        )
        header = ["WER % (S, D, I)", "Words", "No model", "With the model"]
        record("parakeet", header, [[label, f"{after.words:,}", before.cell, after.cell]])
        targets.at_most(label, after.wer, most or before.wer + MARGINS[name])
    audio, terms = domains / "names/audio", domains / "names/terms.txt"
    before, after = (term_errors(audio, texts(audio, terms=each), terms) for each in (None, terms))
    rows = [
        [
            "Common Voice: WER % on 68 listed words",
            *(f"{e.listed_wer:.1f}" for e in (before, after)),
        ],
        ["The same: on 808 other words", *(f"{e.other_wer:.2f}" for e in (before, after))],
        ["The same: false terms", before.false, after.false],
    ]
    targets.at_most("listed words", after.listed_wer, 7.4)
    targets.at_most("other words", after.other_wer, before.other_wer)
    targets.at_most("false terms", after.false, 2)
    listed = (domains / "invented/glossary.txt").read_text().splitlines()
    right, false = [], []
    for terms in (None, domains / "invented/glossary.csv"):
        said, alike = (
            texts(domains / "invented" / p, terms=terms) for p in ("audio", "lookalikes")
        )
        right.append(sum(term in text for term, text in zip(listed, said.values(), strict=True)))
        false.append(sum(any(term in text for term in listed) for text in alike.values()))
    rows += [["Invented names right, of 40", *right], ["Their lookalikes taken, of 10", *false]]
    record("parakeet-lists", ["", "No list", "With the list"], rows)
    targets.at_least("invented names", right[1], 37)
    targets.at_most("lookalikes", false[1], 1)
    targets.finish()


if __name__ == "__main__":
    main()
