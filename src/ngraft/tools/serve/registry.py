"""The decoders that are served, each opened again when its files change."""

import logging
import os
import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ngraft.errors import NgraftError
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.model_folder.manifest import FOLDER, MANIFEST, TERMS, read_manifest
from ngraft.text.languages import AUTO
from ngraft.tools.serve.errors import ApiError

log = logging.getLogger(__name__)
UNNAMED = "default"
SETTLE_SECONDS = 1.0
OPENAI_MODEL = re.compile(r"(?:openai/)?(?:whisper-1|gpt-[\w.-]*(?:transcribe|whisper)[\w.-]*)")
Opener = Callable[[str | None], Decoder]


def _name_of(source: str | None) -> str:
    if not source:
        return UNNAMED
    for folder in (Path(source, FOLDER), Path(source)):
        if (folder / MANIFEST).exists():
            return read_manifest(folder).name or UNNAMED
    return Path(source).resolve().name


class Stamp(NamedTuple):
    file: Path
    inode: int
    size: int
    changed: float


def _stamps(files: Sequence[Path]) -> list[Stamp]:
    stamps = []
    for file in files:
        with suppress(OSError):
            status = file.stat()
            stamps.append(Stamp(file, status.st_ino, status.st_size, status.st_ctime))
    return stamps


class ServedModel:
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

    def _are_still(self, stamps: list[Stamp]) -> bool:
        return _stamps(self._files()) == stamps

    def current(self) -> Decoder:
        """Return the decoder of the files as they are, or else the last good one.

        The terms have no checksum, so only a pause shows that a copy has brought all the files.
        """
        if (stamps := _stamps(self._files())) == self._stamps:
            return self._decoder
        age = time.time() - max((stamp.changed for stamp in stamps), default=0)
        time.sleep(SETTLE_SECONDS - min(max(age, 0), SETTLE_SECONDS))
        if not self._are_still(stamps):
            return self._decoder
        try:
            decoder = self._open()
        except Exception as error:  # whatever a half-written file may raise
            log.warning(f"{self.name}: the last good files stay in use. {error}")
        else:
            if not self._are_still(stamps):
                return self._decoder
            self._decoder = decoder
            log.info(f"{self.name}: its files have changed, and are in use now.")
        self._stamps = stamps
        return self._decoder


class ModelRegistry:
    def __init__(self, sources: Sequence[str], terms: str | None, opener: Opener) -> None:
        named: list[str | None] = [*sources] or [None]
        self.models = [ServedModel(source, terms, opener) for source in named]
        name, count = Counter(model.name for model in self.models).most_common(1)[0]
        if count > 1:
            raise NgraftError(f"Two models have the name {name}. Give each run its own `name`.")

    def named(self, name: str) -> ServedModel:
        """Return the model of this name. The first stands in for OpenAI's, and if it is alone."""
        by_name = {model.name: model for model in self.models}
        if name in by_name:
            return by_name[name]
        if len(by_name) == 1 or not name or OPENAI_MODEL.fullmatch(name):
            return self.models[0]
        message = f"There is no model of that name. This server has {', '.join(by_name)}."
        raise ApiError(404, message, "model", "model_not_found")
