"""The caches of raw pages and search replies. Runs share them, and nothing here deletes them."""

import gzip
import hashlib
import json
import time
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ngraft.util.files import open_output

FORMAT = 1


@dataclass(frozen=True)
class CacheEntry:
    metadata: dict[str, Any]
    body: bytes


class Cache:
    """A cache on disk, with a gzip file per key: one line of JSON, then the body.

    A write is one atomic rename.
    """

    def __init__(self, root: Path, kind: str) -> None:
        self.folder = root / kind / f"v{FORMAT}"

    def path(self, key: str) -> Path:
        name = hashlib.sha256(key.encode(errors="replace")).hexdigest()
        return self.folder / name[:2] / f"{name}.gz"

    def get(self, key: str, max_age: float | None = None) -> CacheEntry | None:
        try:
            head, _, body = gzip.decompress(self.path(key).read_bytes()).partition(b"\n")
            metadata = json.loads(head)
        except (OSError, EOFError, zlib.error, ValueError):
            return None  # absent, or damaged by a power cut: get it again
        fresh = max_age is None or time.time() - metadata["time"] <= max_age
        return CacheEntry(metadata, body) if fresh else None

    def put(self, key: str, metadata: dict[str, Any], body: bytes = b"") -> CacheEntry:
        metadata = {"key": key, "time": round(time.time()), **metadata}
        with open_output(self.path(key)) as stream:
            stream.write(json.dumps(metadata).encode() + b"\n")
            stream.write(body)
        return CacheEntry(metadata, body)
