"""The config that `ngraft adapt` writes from its options."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import yaml

from ngraft.config.resolve import resolve
from ngraft.config.schema import Document
from ngraft.errors import NgraftError
from ngraft.settings.run import MAX_NAME_BYTES, Config
from ngraft.settings.sources import HUB
from ngraft.speech.decoding.registry import SPHINX, default_decoder, spec_of
from ngraft.speech.export import TARGETS
from ngraft.util.files import inner_suffix, write_text
from ngraft.util.hashing import fingerprint
from ngraft.util.paths import POCKETSPHINX_EN

log = logging.getLogger(__name__)
ENGINE_BY_SUFFIX = {".jsonl": "corpus", ".parquet": "corpus", ".zim": "zim"}


@dataclass(frozen=True)
class Choices:
    seed: Sequence[str]
    terms: str | None
    language: str
    contact: str | None
    decoder: str | None
    base_model: str | None
    lexicon: str | None
    engine: str | None
    url: str | None
    pages: str | None
    budget: int | None
    test: Sequence[str]
    export: Sequence[str]
    name: str | None
    encoding: str | None = None


def _given(values: Document) -> Document:
    nested = {k: _given(v) if isinstance(v, dict) else v for k, v in values.items()}
    return {key: value for key, value in nested.items() if value}


def engine_for(pages: str) -> str:
    """Return the offline engine that reads these pages."""
    if pages.startswith(HUB):
        return "corpus"
    return ENGINE_BY_SUFFIX.get(inner_suffix(pages), "local")


def _document(choices: Choices) -> Document:
    english = choices.language == "en"
    first = Path(choices.seed[0]).resolve()
    name = re.sub(r"[^\w.+-]+", "-", first.name if first.is_dir() else first.stem).strip(".+-")
    name = name[:100].encode()[:MAX_NAME_BYTES].decode(errors="ignore")
    exports_lexicon = any(TARGETS[each].needs_lexicon for each in choices.export if each in TARGETS)
    is_classic = english and (choices.lexicon not in (None, "none") or exports_lexicon)
    decoder = choices.decoder or (SPHINX if is_classic else default_decoder(choices.language))
    needs_lexicon = spec_of(decoder).needs_lexicon or exports_lexicon
    # Whoever brings a model or a lexicon, or exports, wants the whole model for another decoder.
    is_used_elsewhere = choices.base_model or choices.lexicon or choices.export
    small_arpa = spec_of(decoder).has_own_language_model and not is_used_elsewhere
    search = {
        "engine": choices.engine,
        "url": choices.url,
        "pages": choices.pages,
        "budget": choices.budget,
    }
    return _given(
        {
            "name": choices.name or name or "domain",
            "language": choices.language,
            "seed": list(choices.seed),
            "terms": choices.terms,
            "reading": {"encoding": choices.encoding},
            "base_model": choices.base_model or (POCKETSPHINX_EN if english else "none"),
            "lexicon": choices.lexicon or (None if needs_lexicon else "none"),
            "search": search,
            "fetch": {"contact": choices.contact},
            "evaluate": {"decoder": decoder, "audio": list(choices.test)},
            "arpa": "decoder" if small_arpa else None,
            "export": list(dict.fromkeys(choices.export)),
        }
    )


def _heading(body: str) -> str:
    return f"# By `ngraft adapt`, which replaces it only while it is unedited: {fingerprint(body)}"


def config_of(choices: Choices) -> Config:
    return resolve(_document(choices), "ngraft adapt")


def write_config(choices: Choices) -> Path:
    path = Path(f"{config_of(choices).name}.yaml")
    document = _document(choices)
    if path.exists():
        heading, _, body = path.read_text(errors="replace").partition("\n")
        if heading != _heading(body):
            raise NgraftError(
                f"{path} exists, with your own edits. Use it with `ngraft run {path}`, or give "
                "--name."
            )
        before = yaml.safe_load(body)["evaluate"]["decoder"]
        now = document["evaluate"]["decoder"]
        if before != now:
            log.warning(
                f"{path} was for {before}. This run replaces its model with one for {now}. To "
                "keep both, give --name."
            )
    body = yaml.safe_dump(document, sort_keys=False, allow_unicode=True)
    write_text(path, f"{_heading(body)}\n{body}")
    return path
