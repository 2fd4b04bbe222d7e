"""Learning letter-to-sound rules. They lie in the cache, where runs share them."""

from pathlib import Path

from ngraft.files import share_file
from ngraft.speech.lexicons.g2p.model import cached_model_of_file


def run(language: str, cache: str, lexicon: Path, model: Path) -> None:
    share_file(cached_model_of_file(lexicon, Path(cache), language), model)
