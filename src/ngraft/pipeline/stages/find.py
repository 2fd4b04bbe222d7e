"""Looking for the keywords in one shard of the test audio."""

from pathlib import Path

from ngraft.pipeline.job import Shard
from ngraft.settings.speech import DecoderSettings
from ngraft.settings.text import ReadingSettings, Wording
from ngraft.speech.audio.sets import named_sets
from ngraft.speech.hmm.alignment_model import load_alignment_model
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.tools.find.evaluation import search_all, spoken_keywords
from ngraft.util.files import write_record


def run(
    settings: DecoderSettings,
    wording: Wording,
    reading: ReadingSettings,
    cache: str,
    audio: list[Path],
    keywords: Path,
    folder: Path,
    hits: Path,
    shard: Shard,
) -> None:
    sets = named_sets(audio, wording.language, settings.allow_commands)
    own = {name: utterances[shard.number :: shard.of] for name, utterances in sets.items()}
    recogniser = load_alignment_model(settings.decoder, folder, cache=cache, device=settings.device)
    wanted = spoken_keywords(keywords, Normalizer.of(wording), reading)
    write_record(hits, search_all(recogniser, wanted, own))
