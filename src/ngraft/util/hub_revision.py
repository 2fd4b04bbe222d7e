"""Finding which commit of a model on the Hugging Face hub would be loaded."""

from contextlib import suppress
from functools import cache
from pathlib import Path

TIMEOUT_SECONDS = 10


@cache
def hub_revision(name: str, file: str = "config.json") -> str | None:
    """Return the hub's newest commit, or the downloaded one if the hub cannot be reached.

    It is None for a local path, and for a model that neither knows. Nothing is downloaded.
    """
    if Path(name).exists():
        return None
    import huggingface_hub as hub

    with suppress(Exception):  # each version of the hub's client raises its own
        url = hub.hf_hub_url(name, file)
        return str(hub.get_hf_file_metadata(url, timeout=TIMEOUT_SECONDS).commit_hash)
    with suppress(ValueError):  # not a model's name
        if isinstance(downloaded := hub.try_to_load_from_cache(name, file), str):
            return Path(downloaded).parent.name
    return None
