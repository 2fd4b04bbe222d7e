"""Fit fusion's default weights on dev speech, and write them to the file that ngraft reads."""

import json
from dataclasses import asdict, replace
from unittest.mock import patch

from common import parser
from whisper_common import adapted, converted, errors_of, kaldi_table

import ngraft
from ngraft.speech.scoring.weights import FILE, FusionWeights

# Each row's dev speech, with its language and a model that has not seen its text.
CZECH = "fish-cs/dev-audio", "cs", "fishdev"
CZECH_WITHOUT_BASE = "fish-cs/dev-audio", "cs", "fishdevnone"
ROWS = {
    "parakeet-english": ("medical/dev-audio", "en", "medical"),
    "parakeet-other": CZECH,
    "parakeet-without-base": CZECH_WITHOUT_BASE,
    "whisper": CZECH,
    "whisper-without-base": CZECH_WITHOUT_BASE,
}
STEPS = {"adapted": 0.1, "base": 0.1, "bonus": 0.5}
ERRORS_PER_SQUARED_STEP = 3  # on so few words, a smaller gain is chance


def fitted(name: str, given) -> FusionWeights:
    folder, language, model = ROWS[name]
    audio = given.data / "domains" / folder
    files = kaldi_table((audio / "wav.scp").read_text())
    is_whisper = name.startswith("whisper")
    kind = f"faster-whisper:{converted(given.work, 'base')}" if is_whisper else "parakeet"
    start = FusionWeights.stored(name)

    def cost(weights: FusionWeights) -> float:
        with patch.object(FusionWeights, "stored", lambda _: weights):
            decoder = ngraft.load_decoder(kind, adapted(given, model), cache=given.work)
        texts = {key: decoder.transcribe(audio / file).text for key, file in files.items()}
        errors = errors_of(audio, texts, language)
        print(name, weights, errors, flush=True)
        steps = ((getattr(weights, k) - getattr(start, k)) / step for k, step in STEPS.items())
        return errors.wer * errors.words / 100 + ERRORS_PER_SQUARED_STEP * sum(s**2 for s in steps)

    costs = {start: cost(start)}
    best = None
    while best != (best := min(costs, key=costs.get)):
        for key, step in STEPS.items():
            for value in (round(getattr(best, key) + each, 2) for each in (-step, step)):
                other = replace(best, **{key: value})
                if value > 0 and getattr(start, key) and other not in costs:
                    costs[other] = cost(other)
    return best


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--rows", nargs="+", default=[*ROWS], choices=ROWS)
    given = arguments.parse_args()
    for name in given.rows:
        weights = json.loads(FILE.read_text()) | {name: asdict(fitted(name, given))}
        FILE.write_text(json.dumps(weights, indent=1) + "\n")


if __name__ == "__main__":
    main()
