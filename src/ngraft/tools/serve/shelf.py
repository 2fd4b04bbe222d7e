"""The decoders that are served, each opened again when its files change."""

import logging
import os
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.model_folder.manifest import FOLDER, MANIFEST, TERMS, read_manifest
from ngraft.text.languages import AUTO

log = logging.getLogger(__name__)
UNNAMED = "default"
Opener = Callable[[str | None], Decoder]


def _name_of(source: str | None) -> str:
    if not source:
        return UNNAMED
    for folder in (Path(source, FOLDER), Path(source)):
        if (folder / MANIFEST).exists():
            return read_manifest(folder).name or UNNAMED
    return Path(source).resolve().name


def _stamps(files: Sequence[Path]) -> list[tuple[Path, int, int, int]]:
    stamps = []
    for file in files:
        with suppress(OSError):
            status = file.stat()
            stamps.append((file, status.st_ino, status.st_size, status.st_mtime_ns))
    return stamps


class Served:
    def __init__(self, source: str | None, terms: str | None, opener: Opener) -> None:
        self._source = source
        self._terms = terms
        self._opener = opener
        self._stamps = _stamps(self._files())
        self._decoder = self._open()
        self.name = _name_of(source)
        self.created = int(time.time())

    def _files(self) -> list[Path]:
        files = [Path(self._terms)] if self._terms else []
        if self._source and os.path.isdir(self._source):
            results = Path(self._source).resolve()
            folder = results / FOLDER if (results / FOLDER).is_dir() else results
            return [*files, folder.parent / TERMS, *sorted(folder.glob("[!.]*"))]
        return [*files, *map(Path, filter(None, [self._source]))]

    def _open(self) -> Decoder:
        decoder = self._opener(self._source)
        # What a request's keywords need is read now, while the files are known to be whole.
        decoder.glossary.prepare("en" if decoder.language == AUTO else decoder.language)
        return decoder

    def current(self) -> Decoder:
        """Return the decoder of the files as they are, or else the last good one."""
        if (stamps := _stamps(self._files())) != self._stamps:
            self._stamps = stamps
            try:
                self._decoder = self._open()
                log.info(f"{self.name}: its files have changed, and are in use now.")
            except Exception as error:  # whatever a half-written file may raise
                log.warning(f"{self.name}: the last good files stay in use. {error}")
        return self._decoder


class Shelf:
    def __init__(self, sources: Sequence[str], terms: str | None, opener: Opener) -> None:
        self.models = [Served(each, terms, opener) for each in sources] or [
            Served(None, terms, opener)
        ]
        name, count = Counter(model.name for model in self.models).most_common(1)[0]
        if count > 1:
            raise NgraftError(f"Two models have the name {name}. Give each run its own `name`.")

    def named(self, name: str) -> Served:
        """Return the model of this name, or else the first: many clients ask for whisper-1."""
        return next((model for model in self.models if model.name == name), self.models[0])
