"""Defaults, then the recipe, then the user's file."""

import copy
import os
import unicodedata
from typing import Any

import msgspec

from ngraft.config.loading import read_config
from ngraft.config.recipes import LANGUAGE_OVERRIDES, RECIPES
from ngraft.config.schema import Document, coerce, defaults, schema, validate
from ngraft.errors import NgraftError
from ngraft.settings.run import Config
from ngraft.settings.sources import HUB
from ngraft.sources.engines import ENGINES
from ngraft.text.languages import language_code
from ngraft.text.verbalize.language_data import read_language_data
from ngraft.util.paths import POCKETSPHINX_EN

TERM_QUERIES = 300
PATHS = (
    "seed",
    "dev",
    "base_model",
    "lexicon",
    "cache",
    "g2p.pronunciations",
    "filter.language_model",
    "evaluate.text",
    "evaluate.audio",
    "evaluate.dev_audio",
    "evaluate.keywords",
    "evaluate.word_times",
)


def merge(base: Document, changes: Document) -> Document:
    merged = copy.deepcopy(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = merge(merged[key], value) if both else copy.deepcopy(value)
    return merged


def _existing(path: Any, setting: str, name: str) -> Any:
    if isinstance(path, list):
        return [_existing(item, setting, name) for item in path]
    if path is None or path.lower().startswith("pocketsphinx:"):
        return path and path.lower()
    # The config may have been saved on Windows, or the file named on a Mac.
    spellings = (
        path,
        path.replace("\\", "/"),
        unicodedata.normalize("NFD", path.replace("\\", "/")),
    )
    places = [os.path.abspath(os.path.expanduser(spelling)) for spelling in spellings]
    absolute = next(filter(os.path.exists, places), places[0])
    if setting != "cache" and not os.path.exists(absolute):
        raise NgraftError(
            f"{name}: {setting} is {path}, which does not exist. Paths start at the working "
            f"directory, {os.getcwd()}."
        )
    return absolute


def _resolve_sources(holder: Document, name: str) -> None:
    if not (holder["pages"] or "").startswith(HUB):
        holder["pages"] = _existing(holder["pages"], "search.pages", name)
    if isinstance(urls := holder["urls"], str):
        holder["urls"] = [urls] if "://" in urls else _existing(urls, "search.urls", name)


def _resolve_engines(search: Document, name: str) -> None:
    """Give each engine the section's values, unless it has its own."""
    engines = search["engine"]
    for key in ("pages", "urls"):
        kinds = [kind for kind, listed in ENGINES.items() if listed.needs == key]
        users = [engine for engine in engines if engine["engine"] in kinds]
        kind = kinds[0]
        if search[key] and not users:
            raise NgraftError(f"{name}: search.{key} is only used with `engine: {kind}`. Add that.")
        if search[key] and all(key in engine for engine in users):
            raise NgraftError(f"{name}: search.{key} is also set in search.engine. Remove one.")
    shared = {
        key: value for key, value in search.items() if key not in ("engine", "consent", "withhold")
    }
    for engine in engines:
        kind = engine["engine"]
        engine.update({**shared, **engine})
        if kind == "local" and (engine["pages"] or "").lower().endswith(".zim"):
            kind = engine["engine"] = "zim"
        if (
            kind != "corpus"
            and ENGINES[kind].needs == "pages"
            and (engine["pages"] or "").startswith(HUB)
        ):
            raise NgraftError(f"{name}: only `engine: corpus` reads {HUB} paths. Set that.")
        if (needed := ENGINES[kind].needs) and not engine[needed]:
            raise NgraftError(f"{name}: the {kind} engine needs search.{needed}. Add it.")
        if kind == "serpapi" and engine["backend"] not in (None, "google", "bing"):
            raise NgraftError(f"{name}: search.backend must be google or bing for serpapi.")
        # Keep what concerns another engine out of its fingerprint.
        engine.update({key: None for key in ("pages", "urls") if key != needed})
    for holder in (search, *engines):
        _resolve_sources(holder, name)


def _resolve_budget(settings: Document, given: Document) -> None:
    """A config or recipe that names its n-gram queries gets them all, unless it names a budget."""
    queries = settings["queries"]
    engines = settings["search"]["engine"]
    named = given.get("queries", {})
    if queries["method"] == "auto" and named.keys() - {"method"}:
        queries["method"] = "document_count"
    for engine in engines:
        listed = ENGINES[engine["engine"]]
        if engine["budget"] == "auto":
            free = listed.searched and queries["method"] not in ("auto", "terms")
            engine["budget"] = None if free else listed.budget
    if queries["method"] == "auto":
        limited = any(e["budget"] and ENGINES[e["engine"]].searched for e in engines)
        queries["method"] = "terms" if limited else "document_count"
    if queries["method"] == "terms":
        queries["count"] = named.get("count", TERM_QUERIES)


def _reconcile(settings: Document, given: Document, name: str) -> None:
    queries = settings["queries"]
    train = settings["train"]
    if queries["min_pages"] > queries["max_pages"]:
        chosen = given.get("queries", {})
        if "min_pages" in chosen and "max_pages" in chosen:
            raise NgraftError(f"{name}: queries.min_pages is above queries.max_pages. Swap them.")
        both = queries["min_pages" if "min_pages" in chosen else "max_pages"]
        queries["min_pages"] = queries["max_pages"] = both
    counts = train["prune_counts"]
    if counts != sorted(counts) or len(counts) > train["order"]:
        raise NgraftError(
            f"{name}: train.prune_counts must be at most one per order and must not decrease. "
            "For example: [0, 0, 1]."
        )
    if settings["lexicon"] == "auto":
        settings["lexicon"] = POCKETSPHINX_EN if settings["language"] == "en" else None
    if settings["base_model"] == POCKETSPHINX_EN and settings["language"] != "en":
        raise NgraftError(
            f"{name}: {POCKETSPHINX_EN} is English. Give a base_model in your language."
        )


def resolve(config: Document, name: str = "The config") -> Config:
    """Checked and complete settings, with absolute paths. `name` starts each error message."""
    given = coerce(config, schema())
    validate(given, name)
    try:
        given["language"] = language_code(given["language"])
    except NgraftError as error:
        raise NgraftError(f"{name}: {error}") from None
    recipe = given.get("recipe", "default")
    settings = defaults(schema())
    for layer in (RECIPES[recipe], LANGUAGE_OVERRIDES.get((recipe, given["language"]), {}), given):
        settings = merge(settings, layer)
    _reconcile(settings, given, name)
    _resolve_engines(settings["search"], name)
    _resolve_budget(settings, given)
    for setting in PATHS:
        section, _, key = setting.rpartition(".")
        holder = settings[section] if section else settings
        holder[key] = _existing(holder[key], setting, name)
    files = settings["reading"]["files"]
    settings["reading"]["files"] = {
        _existing(k, "reading.files", name): v for k, v in files.items()
    }
    if isinstance(words := settings["normalize"]["words"], str):
        settings["normalize"]["words"] = read_config(_existing(words, "normalize.words", name))
    try:
        read_language_data(settings["language"], settings["normalize"]["words"])
    except NgraftError as error:
        raise NgraftError(f"{name}: normalize.words: {error}") from None
    settings["output"] = os.path.normpath(os.path.expanduser(settings["output"]))
    return msgspec.convert(settings, Config)


def as_document(settings: Config) -> Document:
    """Resolved settings in a form that can be edited and run again: each stands once."""
    config: Document = msgspec.to_builtins(settings)
    search = config["search"]
    search["engine"] = [
        {key: value for key, value in engine.items() if value not in (None, search[key])}
        for engine in search["engine"]
    ]
    return config
