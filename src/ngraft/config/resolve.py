"""Resolving a config into settings: the defaults, then the recipe, then the user's file."""

import copy
import os
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

import msgspec

from ngraft.config.coercion import coerce
from ngraft.config.loading import read_config
from ngraft.config.recipes import LANGUAGE_OVERRIDES, RECIPES
from ngraft.config.schema import Document, defaults, schema, settings_of
from ngraft.config.validation import validate
from ngraft.corpus.consent import ENGINE_REMEDY
from ngraft.errors import NgraftError
from ngraft.settings.run import MAX_NAME_BYTES, Config
from ngraft.settings.sources import HUB
from ngraft.sources.engines import ENGINES
from ngraft.text.languages import language_code
from ngraft.text.verbalize.language_data import read_language_data
from ngraft.util.paths import POCKETSPHINX_EN

TERM_QUERIES = 300
NGRAM_SETTINGS = {"share", "length_penalty"}


def merge(base: Document, changes: Document) -> Document:
    merged = copy.deepcopy(base)
    for key, value in changes.items():
        both = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = merge(merged[key], value) if both else copy.deepcopy(value)
    return merged


def _portable(path: str) -> str:
    """Return the path in a form that moves with the project: relative, if it was or can be."""
    path = os.path.normpath(os.path.expanduser(path))
    inside = Path(path).is_relative_to(Path.cwd())
    return os.path.relpath(path) if inside else path


def _existing(path: str, setting: str, name: str) -> str:
    # The config may have been saved on Windows, or the file named on a Mac.
    slashed = path.replace("\\", "/")
    for spelling in (path, slashed, unicodedata.normalize("NFD", slashed)):
        if os.path.exists(place := _portable(spelling)):
            return place
    raise NgraftError(
        f"{name}: {setting} is {path}, which does not exist. Paths start at the working "
        f"directory, {os.getcwd()}."
    )


def _change_paths(settings: Document, change: Callable[[str, str], str]) -> None:
    """Replace each path of a user's file by `change(path, name of the setting)`."""

    def changed(value: Any, setting: str) -> Any:
        if isinstance(value, list):
            return value if setting == "search.urls" else [changed(v, setting) for v in value]
        if value is None or value.startswith(HUB):
            return value
        if value.lower().startswith("pocketsphinx:"):
            return value.lower()
        return [value] if setting == "search.urls" and "://" in value else change(value, setting)

    for setting, node in settings_of(schema()):
        if node.get("format") == "path":
            section, _, key = setting.rpartition(".")
            holders = [settings[section] if section else settings]
            if section == "search":
                holders += settings["search"]["engine"]
            for holder in holders:
                holder[key] = changed(holder[key], setting)
    files = settings["reading"]["files"]
    settings["reading"]["files"] = {change(k, "reading.files"): v for k, v in files.items()}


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
    if not engines:
        raise NgraftError(f"{name}: search.engine is missing. {ENGINE_REMEDY}")
    shared = {
        key: value for key, value in search.items() if key not in ("engine", "consent", "withhold")
    }
    for engine in engines:
        kind = engine["engine"]
        engine.update({**shared, **engine})
        if kind == "local" and (engine["pages"] or "").lower().endswith(".zim"):
            kind = engine["engine"] = "zim"
        needed = ENGINES[kind].needs
        if kind != "corpus" and needed == "pages" and (engine["pages"] or "").startswith(HUB):
            raise NgraftError(f"{name}: only `engine: corpus` reads {HUB} paths. Set that.")
        if needed and not engine[needed]:
            raise NgraftError(f"{name}: the {kind} engine needs search.{needed}. Add it.")
        if kind == "serpapi" and engine["backend"] not in (None, "google", "bing"):
            raise NgraftError(f"{name}: search.backend must be google or bing for serpapi.")
        # Keep what concerns another engine out of its fingerprint.
        engine.update({key: None for key in ("pages", "urls") if key != needed})


def _resolve_budget(settings: Document, given: Document) -> None:
    """Settle the `auto` budgets and query method."""
    queries = settings["queries"]
    engines = settings["search"]["engine"]
    named = given.get("queries", {})
    for engine in engines:
        if engine["budget"] == "auto":
            engine["budget"] = ENGINES[engine["engine"]].budget
    if queries["method"] == "auto":
        limited = any(e["budget"] and ENGINES[e["engine"]].searched for e in engines)
        by_terms = limited and NGRAM_SETTINGS.isdisjoint(named)
        queries["method"] = "terms" if by_terms else "document_count"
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
    if len(settings["name"].encode()) > MAX_NAME_BYTES:
        raise NgraftError(f"{name}: name is longer than {MAX_NAME_BYTES} bytes. Shorten it.")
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
    """Return checked and complete settings. `name` starts each error message."""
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
    _change_paths(settings, lambda path, setting: _existing(path, setting, name))
    if isinstance(words := settings["normalize"]["words"], str):
        settings["normalize"]["words"] = read_config(_existing(words, "normalize.words", name))
    try:
        read_language_data(settings["language"], settings["normalize"]["words"])
    except NgraftError as error:
        raise NgraftError(f"{name}: normalize.words: {error}") from None
    settings["output"] = _portable(settings["output"])
    settings["cache"] = _portable(settings["cache"])
    return msgspec.convert(settings, Config)


def as_document(settings: Config) -> Document:
    """Return the settings as a config to edit and run again, with absolute input paths."""
    config: Document = msgspec.to_builtins(settings)
    _change_paths(config, lambda path, _: os.path.abspath(path))
    search = config["search"]
    search["engine"] = [
        {key: value for key, value in engine.items() if value not in (None, search[key])}
        for engine in search["engine"]
    ]
    return config
