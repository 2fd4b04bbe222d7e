"""Reading the base model. Its arrays lie in the cache, where runs share them."""

import logging
from pathlib import Path

from ngraft.lm.infer_orthography import words_of
from ngraft.lm.io import array_file
from ngraft.lm.io.formats import read_model
from ngraft.lm.train import empty_model
from ngraft.util.code_version import code_version
from ngraft.util.files import copy_file, share_file, write_record
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.locks import locked
from ngraft.util.notes import kept_messages, repeat_messages
from ngraft.util.sealing import is_intact, write_seal

log = logging.getLogger(__name__)
FORMAT = 1


def run(language: str, cache: str, source: Path | None, model: Path, words: Path) -> None:
    key = fingerprint([language, str(source), source and digest(source), code_version(__name__)])
    folder = Path(cache, "base", f"v{FORMAT}", key)
    arrays = folder / model.name
    listed = folder / words.name
    messages = folder / "said.json"
    seal = folder / "checksums.json"
    with locked(folder.with_suffix(".lock")):
        if is_intact(seal):
            repeat_messages(messages)
        else:
            with kept_messages(messages):
                base = read_model(source, language) if source else empty_model()
                array_file.save(base, arrays)
                write_record(listed, words_of(base, language))
                if source:
                    log.info(f"{len(base.words):,} words, {sum(base.counts):,} n-grams")
            write_seal(seal, [arrays, listed, messages])
    share_file(arrays, model)
    copy_file(listed, words)
