"""Temporary files that name their process, so that those of a killed one can be removed."""

import os
import re
import shutil
import socket
import sys
import tempfile
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

BESIDE_TARGET = ".tmp-"
IN_TEMPORARY_FOLDER = "ngraft-"
NAME = re.compile(r"(?:\.tmp|ngraft)-(?P<host>[0-9a-f]{8})\.(?P<pid>\d{1,9})\.")
ABANDONED_SECONDS = 24 * 3600  # for a file of another machine, whose processes cannot be seen
MAX_NAME_BYTES = 100


def _host() -> str:
    return f"{zlib.crc32(socket.gethostname().encode()):08x}"


def _owner() -> str:
    return f"{_host()}.{os.getpid()}."


def temporary_beside(target: Path) -> Path:
    """Return an unused name in the target's folder, with the target's suffix."""
    ending = os.fsencode(target.name)[-MAX_NAME_BYTES:].decode(errors="ignore")
    return target.with_name(f"{BESIDE_TARGET}{_owner()}{uuid.uuid4().hex[:8]}-{ending}")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a folder that is removed afterwards, or by a later run if this process is killed."""
    with tempfile.TemporaryDirectory(
        prefix=IN_TEMPORARY_FOLDER + _owner(), ignore_cleanup_errors=True
    ) as folder:
        yield Path(folder)


@contextmanager
def unnamed_file() -> Iterator[tuple[IO[bytes], str]]:
    """Yield a temporary file and a path to read it by. On Linux not even a crash leaves it."""
    if sys.platform == "linux":
        with tempfile.TemporaryFile() as stream:
            yield stream, f"/proc/{os.getpid()}/fd/{stream.fileno()}"
    else:
        with tempfile.NamedTemporaryFile(prefix=IN_TEMPORARY_FOLDER + _owner()) as named:
            yield named, named.name


def _is_running(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    except PermissionError:
        return True
    with suppress(OSError):  # a killed process stays a zombie until someone waits for it
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][:1] != "Z"
    return True


def _is_abandoned(path: Path) -> bool:
    if not (name := NAME.match(path.name)):
        return False
    if name["host"] == _host():
        return not _is_running(int(name["pid"]))
    with suppress(OSError):
        return time.time() - path.lstat().st_mtime > ABANDONED_SECONDS
    return False


def abandoned_files(*folders: Path) -> list[Path]:
    """Return what killed processes left under these folders and in the temporary folder."""
    found = list(Path(tempfile.gettempdir()).glob(f"{IN_TEMPORARY_FOLDER}*"))
    for folder in folders:
        for parent, subfolders, files in os.walk(folder):
            found += [Path(parent, n) for n in subfolders + files if n.startswith(BESIDE_TARGET)]
    return list(filter(_is_abandoned, found))


def remove(path: Path) -> None:
    """Remove a file or a folder, if it is there."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        with suppress(FileNotFoundError, NotADirectoryError):
            path.unlink()
