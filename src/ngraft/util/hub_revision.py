"""Finding which commit of a model on the Hugging Face hub would be loaded."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path

TIMEOUT_SECONDS = 10
SHORT_NAME = re.compile(r"(distil-)?(tiny|base|small|medium|large|turbo).*")


def _full_name(name: str) -> str:
    """Return the hub's name for one of faster-whisper's short ones, such as `base`."""
    if "/" not in name and SHORT_NAME.fullmatch(name):
        with suppress(ImportError):
            from faster_whisper.utils import _MODELS

            return str(_MODELS.get(name, name))
    return name


@cache
def hub_revision(name: str, file: str = "config.json", revision: str | None = None) -> str | None:
    """Return the commit of a revision, by default the newest; offline, the downloaded one.

    It is None for a local path, and for a model that neither knows. Nothing is downloaded.
    """
    if Path(name).exists():
        return None
    if revision and re.fullmatch("[0-9a-f]{40}", revision):
        return revision
    import huggingface_hub as hub

    name = _full_name(name)

    with suppress(Exception):  # each version of the hub's client raises its own
        url = hub.hf_hub_url(name, file, revision=revision)
        return str(hub.get_hf_file_metadata(url, timeout=TIMEOUT_SECONDS).commit_hash)
    with suppress(ValueError):  # not a model's name
        if isinstance(downloaded := hub.try_to_load_from_cache(name, file, revision=revision), str):
            return Path(downloaded).parent.name
    return None
