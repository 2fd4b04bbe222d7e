"""Fit the odds that a term was said, on dev speech, and write them to the file that ngraft reads.

Each edit that a decoder would try is labelled by whether it lowers the word errors of its clip.
"""

import json
import pickle
from functools import cache
from pathlib import Path
from unittest.mock import patch

import jiwer
import numpy as np
from common import parser
from term_lists import hard_list, references
from whisper_common import cleaner, converted, kaldi_table

import ngraft
from ngraft.speech.glossary.odds import FILE, Agreement, MatchFeatures, TermOdds
from ngraft.speech.glossary.verifier import TermVerifier

SETS = {"names": ("names/audio", "en"), "czech": ("fish-cs/dev-audio", "cs")}
LISTED_BELOW = 4.2  # more words than a user would list, for more examples of misheard terms
COST_OF_SPOILING = 4  # a right word, where a missed term costs 1
COST_OF_ANOTHER_ERROR = 0.4  # a wrong word in place of a wrong one
HARD_LIST_ODDS = -0.3  # these lists have far more near misses than a user's
FAIR_SHARE = 60  # a set with fewer edits is repeated, or the weakest decoder would decide all
PENALTY = 100.0  # on the squared distance from the stored weights, with standardised features


def trials(decoder: str, audio: Path, language: str, work: Path) -> list[tuple]:
    """Return each tried edit's features, agreement, list odds and change in errors."""
    clean, rows = cache(cleaner(language)), []

    def errors(units: list[str]) -> int:
        found = jiwer.process_words(clean(said), clean("".join(units)))
        return found.substitutions + found.deletions + found.insertions

    def noted(verifier, units, edit, comparison):
        texts = [unit.text for unit in units]
        change = errors([*texts[: edit.start], edit.text, *texts[edit.stop :]]) - errors(texts)
        if odds(verifier, units, edit, comparison) > -np.inf:
            rows.append((*edit.features, *Agreement.of(comparison), edit.list_odds, change))
        return -np.inf

    odds = TermVerifier.odds
    terms = hard_list(audio, language, LISTED_BELOW)
    opened = ngraft.load_decoder(decoder, language=language, terms=terms, cache=work, threads=1)
    files = kaldi_table((audio / "wav.scp").read_text())
    with patch.object(TermVerifier, "odds", noted):
        for key, said in references(audio).items():  # noqa: B007
            opened.transcribe(audio / files[key])
    return rows


def fitted(
    features: np.ndarray, offsets: np.ndarray, changes: np.ndarray, start: list[float]
) -> list[float]:
    """Logistic regression by Newton's method. The first feature is the constant."""
    costs = np.select([changes > 0, changes == 0], [COST_OF_SPOILING, COST_OF_ANOTHER_ERROR], 1)
    penalties = np.diag(PENALTY * features.var(axis=0) + 1e-6)
    weights = np.array(start, float)
    for _ in range(30):
        chances = 1 / (1 + np.exp(-features @ weights - offsets))
        slope = features.T @ (costs * (chances - (changes < 0))) + penalties @ (weights - start)
        curvature = (features.T * costs * chances * (1 - chances)) @ features + penalties
        weights -= np.linalg.solve(curvature, slope) / 2
    return weights.round(2).tolist()


def main() -> None:
    arguments = parser(__doc__, "data", "work")
    arguments.add_argument("--table", choices=["usual", "ctc"], default="usual")
    given = arguments.parse_args()
    decoders = {
        "parakeet": "parakeet",
        "whisper": f"faster-whisper:{converted(given.work, 'base')}",
    }
    if given.table == "ctc":
        decoders = {"ctc": "ctc:facebook/wav2vec2-base-960h"}
    rows = []
    for kind, decoder in decoders.items():
        for name, (folder, language) in [*SETS.items()][: 1 if kind == "ctc" else None]:
            if not (file := given.work / f"trials-{kind}-{name}.pickle").exists():
                audio = given.data / "domains" / folder
                file.write_bytes(pickle.dumps(trials(decoder, audio, language, given.work)))
            own = pickle.loads(file.read_bytes())
            rows += own * max(FAIR_SHARE // len(own), 1)
    table, size = np.array(rows, float), len(MatchFeatures._fields)
    print(f"{len(table):,} edits, of which {(table[:, -1] < 0).sum():,} mend an error")
    old = TermOdds.stored(given.table)
    offsets, changes = table[:, -2] + HARD_LIST_ODDS, table[:, -1]
    before = fitted(table[:, :size], offsets, np.minimum(changes, 0), [*old.before_listening])
    after = fitted(table[:, :-2], offsets, changes, [*old.likeness, *old.agreement])
    stored = json.loads(FILE.read_text())
    stored[given.table] = {
        "before_listening": MatchFeatures(*before)._asdict(),
        "likeness": MatchFeatures(*after[:size])._asdict(),
        "agreement": Agreement(*after[size:])._asdict(),
    }
    FILE.write_text(json.dumps(stored, indent=1) + "\n")


if __name__ == "__main__":
    main()
