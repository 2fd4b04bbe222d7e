"""The user's own list of URLs."""

from ngraft.errors import NgraftError
from ngraft.sources.engines.base import Engine
from ngraft.sources.http.addresses import site_of
from ngraft.sources.page import Page
from ngraft.text.encoding.decoding import read_lines


class UrlList(Engine):
    def listed(self) -> list[Page]:
        source = self.settings.urls
        lines = read_lines(source) if isinstance(source, str) else list(enumerate(source or [], 1))
        name = source if isinstance(source, str) else "search.urls"
        pages = []
        for number, line in lines:
            if url := line.partition("#")[0].strip().strip('"'):
                if (site := site_of(url)) is None:
                    raise NgraftError(
                        f"{name}, line {number}: {url[:80]!r} is not a web URL. Give one URL per "
                        "line, starting with http:// or https://."
                    )
                pages.append(Page(url, site, trusted=True))
        if not pages:
            raise NgraftError(f"{name}: no URLs. Give one URL per line.")
        return pages
