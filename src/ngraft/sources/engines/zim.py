"""A Kiwix ZIM file, searched by its own index."""

import gzip
import zlib
from pathlib import Path
from urllib.parse import quote

from ngraft.errors import NgraftError
from ngraft.settings.sources import EngineSettings
from ngraft.sources.engines.base import Engine, SearchContext
from ngraft.sources.page import Page
from ngraft.util.files import open_output
from ngraft.util.hashing import fingerprint, stamp

FORMAT = 1


def _is_whole(file: Path) -> bool:
    try:
        return bool(gzip.decompress(file.read_bytes()))
    except (OSError, EOFError, zlib.error):
        return False


class Zim(Engine):
    def __init__(self, settings: EngineSettings, searcher: SearchContext) -> None:
        super().__init__(settings, searcher)
        try:
            from libzim import reader, search
        except ImportError as error:
            raise NgraftError("The zim engine is an extra. Install ngraft[zim].") from error
        self._path = Path(settings.pages or "").absolute()
        self._library = search
        try:
            self._archive = reader.Archive(self._path)
        except RuntimeError as error:
            raise NgraftError(f"{self._path}: not a whole ZIM file. Download it again.") from error
        if not self._archive.has_fulltext_index:
            raise NgraftError(f"{self._path}: it has no full-text index. Take a `nopic` edition.")
        self._folder = searcher.cache / "zim" / f"v{FORMAT}" / fingerprint(stamp(self._path))

    def _unpacked(self, entry: str) -> Page:
        file = self._folder / f"{fingerprint(entry)}.html.gz"
        if not _is_whole(file):
            with open_output(file) as stream:
                stream.write(bytes(self._archive.get_entry_by_path(entry).get_item().content))
        return Page(f"{self._path.as_uri()}/{quote(entry)}", self._path.name, file=str(file))

    def search(self, query: str, count: int) -> list[Page]:
        found = self._library.Searcher(self._archive).search(self._library.Query().set_query(query))
        return list(map(self._unpacked, found.getResults(0, count)))
