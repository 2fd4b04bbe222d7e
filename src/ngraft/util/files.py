"""Reading and writing files, with transparent compression and atomic writes."""

import bz2
import gzip
import io
import json
import lzma
import os
import shutil
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeVar, cast

import msgspec
from backports import zstd

from ngraft.errors import NgraftError
from ngraft.util.temporary import remove, temporary_beside

PathLike = str | os.PathLike[str]
Record = TypeVar("Record")
COMPRESSED_SUFFIXES = (".gz", ".xz", ".bz2", ".zst")


def inner_suffix(path: PathLike) -> str:
    """Return the lower-case suffix under any compression suffix: `.arpa` for `a.ARPA.gz`."""
    name = Path(Path(path).name.lower())
    return Path(name.stem).suffix if name.suffix in COMPRESSED_SUFFIXES else name.suffix


@contextmanager
def open_input(path: PathLike, opener: Callable[[Any, str], Any] = open) -> Iterator[IO[bytes]]:
    """Open a user's file, unpacking it if its first bytes say that it is compressed."""
    try:
        with opener(path, "rb") as raw:
            magic = raw.peek(6)
            if magic.startswith(b"\x1f\x8b"):
                yield cast(IO[bytes], gzip.GzipFile(fileobj=raw))
            elif magic.startswith(b"\xfd7zXZ\0"):
                with lzma.LZMAFile(raw) as unpacked:
                    yield unpacked
            elif magic.startswith(b"BZh") and magic[4:6] == b"1A":
                yield bz2.BZ2File(raw)
            elif magic.startswith(b"\x28\xb5\x2f\xfd"):
                yield io.BufferedReader(zstd.ZstdFile(raw), 1 << 18)
            else:
                yield raw
    except FileNotFoundError as error:
        raise NgraftError(f"{path}: no such file. Check the path.") from error
    except IsADirectoryError as error:
        raise NgraftError(f"{path}: this is a folder. Name a file.") from error
    except (EOFError, zlib.error, lzma.LZMAError, zstd.ZstdError, gzip.BadGzipFile) as error:
        raise NgraftError(
            f"{path}: the compressed data is truncated or damaged. Copy the file again."
        ) from error
    except OSError as error:
        raise NgraftError(f"{path}: cannot be read ({error}). Check the file.") from error


def read_bytes(path: PathLike, limit: int) -> bytes:
    """Return the unpacked content of a file of at most `limit` bytes."""
    too_large = NgraftError(f"{path}: larger than the limit of {limit >> 20} MB. Split the file.")
    with open_input(path) as stream:
        if os.path.getsize(path) > limit:
            raise too_large
        blocks = []
        size = 0
        while block := stream.read(1 << 24):
            size += len(block)
            if size > limit:
                raise too_large
            blocks.append(block)
    return b"".join(blocks)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a temporary name that replaces `path` once the block has succeeded."""
    target = Path(path)
    if target.exists() and not (target.is_file() or target.is_dir()):
        yield target  # a device or pipe such as /dev/stdout must not be replaced
        return
    target = target.resolve()
    temporary = temporary_beside(target)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        temporary.replace(target)
    except OSError as error:
        raise NgraftError(
            f"{path}: cannot be written ({error.strerror or error}). "
            "Check the path, its permissions and the free space."
        ) from error
    finally:
        with suppress(OSError):
            remove(temporary)


@contextmanager
def open_output(path: PathLike) -> Iterator[IO[bytes]]:
    """Write a file atomically, compressed if its suffix asks for it."""
    suffix = Path(path).suffix.lower()
    with atomic_path(path) as temporary, open(temporary, "wb") as raw:
        if suffix == ".gz":
            # No name and no time in the header: equal content gives equal bytes.
            with gzip.GzipFile("", "wb", 1, raw, mtime=0) as packed:
                yield cast(IO[bytes], packed)
        elif suffix == ".xz":
            with lzma.LZMAFile(raw, "wb", preset=1) as xz:
                yield xz
        elif suffix == ".bz2":
            with bz2.BZ2File(raw, "wb") as bz:
                yield bz
        elif suffix == ".zst":
            with io.BufferedWriter(zstd.ZstdFile(raw, "wb", level=1), 1 << 18) as frames:
                yield frames
        else:
            yield raw


def write_text(path: PathLike, text: str) -> None:
    with open_output(path) as stream:
        stream.write(text.encode(errors="replace"))


def write_lines(path: PathLike, lines: Iterable[str]) -> None:
    with open_output(path) as stream:
        stream.writelines(f"{line}\n".encode(errors="replace") for line in lines)


def stored_lines(path: PathLike) -> Iterator[str]:
    """Stream a file that `write_lines` wrote."""
    with open_input(path) as stream:
        for line in stream:
            yield line.decode().removesuffix("\n")


def stored_blocks(path: PathLike, lines: int = sys.maxsize) -> Iterator[str]:
    """Stream the first lines of a file that `write_lines` wrote, many lines to a block."""
    with open_input(path) as stream:
        while lines > 0 and (block := stream.read(1 << 20) + stream.readline()):
            lines -= block.count(b"\n")
            if lines < 0:
                block = block.rsplit(b"\n", 1 - lines)[0] + b"\n"
            yield block.decode().removesuffix("\n")


def write_json(path: PathLike, value: Any) -> None:
    write_text(path, json.dumps(value, ensure_ascii=False, indent=2) + "\n")


def read_json(path: PathLike) -> Any:
    with open_input(path) as stream:
        return json.load(stream)


def write_record(path: PathLike, record: object) -> None:
    write_json(path, msgspec.to_builtins(record))


def read_record(path: PathLike, kind: type[Record]) -> Record:
    with open_input(path) as stream:
        try:
            return msgspec.convert(json.load(stream), kind)
        except ValueError as error:
            raise NgraftError(f"{path}: damaged ({error}). Delete it, and run again.") from error


def copy_file(source: PathLike, target: PathLike) -> None:
    with atomic_path(target) as temporary:
        shutil.copyfile(source, temporary)


def link_file(source: Path, link: Path) -> None:
    """Make a relative symbolic link."""
    link.parent.mkdir(parents=True, exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(os.path.relpath(source.resolve(), link.parent.resolve()))


def link_or_copy(source: Path, target: Path) -> None:
    """Give a file a second name that outlasts the first: a hard link, or else a copy."""
    try:
        target.hardlink_to(source)
    except OSError:  # another file system, or one without links
        shutil.copyfile(source, target)


def share_file(source: Path, target: Path) -> None:
    """Replace the target atomically by a hard link to the source, or by a copy."""
    with atomic_path(target) as temporary:
        link_or_copy(source, temporary)


def entries_below(folder: PathLike) -> Iterator[os.DirEntry[str]]:
    try:
        entries = sorted((e for e in os.scandir(folder) if e.name[0] != "."), key=lambda e: e.name)
    except OSError:
        return
    yield from (e for e in entries if (os.path.isfile(e) if e.is_symlink() else e.is_file()))
    for entry in entries:
        if entry.is_dir(follow_symlinks=False):
            yield from entries_below(entry)


def files_below(folder: PathLike) -> list[Path]:
    """Return all files under a folder that are not hidden, in a fixed order."""
    return list(map(Path, entries_below(folder)))


def by_name(paths: Iterable[Path]) -> dict[str, Path]:
    """Name each file by its stem and each folder by its name, with its parent if two clash."""

    def stem(path: Path) -> str:
        if path.is_dir():
            return path.name
        return Path(path.stem).stem if path.suffix in COMPRESSED_SUFFIXES else path.stem

    stems = {path: stem(path) for path in paths}
    uses = Counter(stems.values())
    names: dict[str, Path] = {}
    for path, name in stems.items():
        name = name if uses[name] == 1 else f"{path.parent.name}/{name}"
        names[str(path) if name in names else name] = path
    return names
