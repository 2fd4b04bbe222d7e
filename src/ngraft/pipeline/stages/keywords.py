"""Scoring each system's keyword hits."""

from pathlib import Path

from ngraft.settings.text import ReadingSettings, Wording
from ngraft.speech.audio.sets import named_sets
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.tools.find.evaluation import Searched, score_systems, spoken_keywords
from ngraft.util.files import read_record, write_json


def run(
    wording: Wording,
    reading: ReadingSettings,
    allow_commands: bool,
    audio: list[Path],
    keywords: Path,
    word_times: list[Path],
    base: list[Path],
    adapted: list[Path],
    scores: Path,
) -> None:
    normalizer = Normalizer.of(wording)
    systems = {
        system: [each for path in paths for each in read_record(path, list[Searched])]
        for system, paths in {"base": base, "adapted": adapted}.items()
    }
    sets = named_sets(audio, wording.language, allow_commands)
    wanted = spoken_keywords(keywords, normalizer, reading)
    write_json(scores, score_systems(sets, systems, wanted, word_times, normalizer))
