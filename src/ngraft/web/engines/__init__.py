"""Search engines by name."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from ngraft.web.engines.base import Engine, EngineSettings

# Each module imports its own libraries, so only the engines in use are loaded.
ENGINES = {
    "brave": "Brave",
    "ddgs": "Ddgs",
    "local": "Local",
    "searxng": "Searxng",
    "serpapi": "SerpApi",
    "urls": "UrlList",
    "wikipedia": "Wikipedia",
}


def make_engine(
    settings: Mapping[str, Any], language: str, contact: str | None, cache: Path
) -> Engine:
    module = import_module(f"{__name__}.{settings['engine']}")
    kind: type[Engine] = getattr(module, ENGINES[settings["engine"]])
    return kind(EngineSettings(**settings, language=language, contact=contact, cache=cache))
