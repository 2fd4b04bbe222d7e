"""Fingerprints of the user's files, each taken once however many sweep points use it."""

import os
from collections import Counter
from pathlib import Path

from ngraft.files import COMPRESSED_SUFFIXES, digest, fingerprint, stamp
from ngraft.resources import model_path


class Inputs:
    def __init__(self) -> None:
        self._digests: dict[str, str] = {}
        self._audio: dict[str, str] = {}

    def digests(self, *paths: str | None) -> dict[str, str]:
        for path in filter(None, paths):
            if path not in self._digests:
                self._digests[path] = digest(model_path(path))
        return {path: self._digests[path] for path in paths if path}

    def audio_set(self, source: str, language: str, allow_commands: bool) -> str:
        """Reading the set now also finds its mistakes before any work is done."""
        from ngraft.speech.sets import read_set

        if source not in self._audio:
            utterances = read_set(source, language, allow_commands)
            files = sorted({utterance.clip.source for utterance in utterances})
            stamps = [stamp(file) for file in files if os.path.isfile(file)]
            self._audio[source] = "set-" + fingerprint([repr(utterances), stamps])
        return self._audio[source]

    def acoustic_model(self, decoder: str) -> dict[str, str]:
        folder = decoder.partition(":")[2]
        return self.digests(folder) if os.path.isdir(folder) else {}


def set_names(paths: list[str]) -> dict[str, str]:
    """Each set by its name: its file's stem or its folder, with its parent if two would clash."""

    def stem(path: Path) -> str:
        if path.is_dir():
            return path.name
        return Path(path.stem).stem if path.suffix in COMPRESSED_SUFFIXES else path.stem

    stems = {path: stem(Path(path)) for path in paths}
    uses = Counter(stems.values())
    names: dict[str, str] = {}
    for path, name in stems.items():
        name = name if uses[name] == 1 else f"{Path(path).parent.name}/{name}"
        names[path if name in names else name] = path
    return names
