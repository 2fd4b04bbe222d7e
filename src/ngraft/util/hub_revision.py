"""Finding which commit of a model on the Hugging Face hub would be loaded."""

import re
from contextlib import suppress
from functools import cache
from pathlib import Path

TIMEOUT_SECONDS = 10
PARAKEET = "nvidia/parakeet-tdt-0.6b-v3"
PINNED_REVISIONS = {PARAKEET: "541d1f99c6b0c3cd0b11a95167540bb8edefd82b"}
SHORT_NAME = re.compile(r"(distil-)?(tiny|base|small|medium|large|turbo).*")


def _full_name(name: str) -> str:
    """Return the hub's name for one of faster-whisper's short ones, such as `base`."""
    if "/" not in name and SHORT_NAME.fullmatch(name):
        with suppress(ImportError):
            from faster_whisper.utils import _MODELS

            return str(_MODELS.get(name, name))
    return name


def downloaded(name: str, file: str = "config.json", revision: str | None = None) -> Path | None:
    """Return the folder of a hub model, if one of its files has been downloaded there."""
    import huggingface_hub as hub

    with suppress(ValueError):  # not a model's name
        found = hub.try_to_load_from_cache(_full_name(name), file, revision=revision)
        if isinstance(found, str):
            return Path(found).parent
    return None


@cache
def hub_revision(
    name: str, file: str = "config.json", revision: str | None = None, may_ask: bool = True
) -> str | None:
    """Return the commit of a revision. The hub is asked only if that is not downloaded.

    It is None for a local path, and for a model that neither knows. Nothing is downloaded.
    """
    if Path(name).exists():
        return None
    revision = revision or PINNED_REVISIONS.get(name)
    if revision and re.fullmatch("[0-9a-f]{40}", revision):
        return revision
    if folder := downloaded(name, file, revision):
        return folder.name
    if not may_ask:
        return None
    import huggingface_hub as hub

    with suppress(Exception):  # each version of the hub's client raises its own
        url = hub.hf_hub_url(_full_name(name), file, revision=revision)
        return str(hub.get_hf_file_metadata(url, timeout=TIMEOUT_SECONDS).commit_hash)
    return None
