"""Reading the base model. Its arrays lie in the cache, where runs share them."""

import logging
from pathlib import Path

from ngraft.lm.infer_orthography import words_of
from ngraft.lm.io import array_file
from ngraft.lm.io.formats import read_model
from ngraft.lm.train import empty_model
from ngraft.util.files import copy_file, share_file, write_record
from ngraft.util.locks import locked
from ngraft.util.notes import kept_messages, repeat_messages
from ngraft.util.paths import reading_key

log = logging.getLogger(__name__)
FORMAT = 1


def run(language: str, cache: str, source: Path | None, model: Path, words: Path) -> None:
    folder = Path(cache, "base", f"v{FORMAT}", reading_key(source, language))
    arrays, listed, messages = (folder / name for name in (model.name, words.name, "said.json"))
    with locked(folder.with_suffix(".lock")):
        if listed.exists() and messages.exists() and array_file.is_whole(arrays):
            repeat_messages(messages)
        else:
            with kept_messages(messages):
                base = read_model(source, language) if source else empty_model()
                array_file.save(base, arrays)
                write_record(listed, words_of(base, language))
                if source:
                    log.info(f"{len(base.words):,} words, {sum(base.counts):,} n-grams")
    share_file(arrays, model)
    copy_file(listed, words)
