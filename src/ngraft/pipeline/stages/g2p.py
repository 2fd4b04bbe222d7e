"""Learning letter-to-sound rules. They lie in the cache, where runs share them."""

from pathlib import Path

from ngraft.speech.lexicon.g2p.model import cached_model_of_file
from ngraft.util.files import share_file


def run(language: str, cache: str, lexicon: Path, model: Path) -> None:
    share_file(cached_model_of_file(lexicon, Path(cache), language), model)
