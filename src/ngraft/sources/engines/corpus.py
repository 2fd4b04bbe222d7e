"""The documents that the scan of JSONL and Parquet files kept."""

from ngraft.sources.engines.base import Engine
from ngraft.sources.page import Page, read_pages


class Corpus(Engine):
    def listed(self) -> list[Page]:
        pages = read_pages(*self.searcher.scanned)
        return sorted(pages, key=lambda page: (-(page.relevance or 0), page.url))
