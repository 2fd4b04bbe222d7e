"""Build the demo's data from the manual that ships in SQLAlchemy's source package.

Whole chapters are held out as seed, dev and test text. The other pages stand in for the web.
"""

import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from voice import speak

from ngraft import extract_text, normalize
from ngraft.util.files import write_lines

DATA = Path(__file__).parent / "data"
PACKAGE = "SQLAlchemy==2.0.36"
HELD_OUT = {
    "seed": "tutorial/dbapi_transactions.html",
    "dev": "tutorial/metadata.html",
    "test": "tutorial/orm_data_manipulation.html",
}
SPOKEN_SENTENCES = 30


def download_manual(web: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--dest", folder]
        subprocess.run([*pip, "--no-binary", "sqlalchemy", PACKAGE], check=True)
        with tarfile.open(next(Path(folder).glob("*.tar.gz"))) as archive:
            for member in archive:
                name = member.name.partition("/doc/")[2]
                if name.endswith(".html") and (page := archive.extractfile(member)):
                    (web / name).parent.mkdir(parents=True, exist_ok=True)
                    (web / name).write_bytes(page.read())


def main() -> None:
    shutil.rmtree(DATA, ignore_errors=True)
    download_manual(DATA / "web")
    for part, chapter in HELD_OUT.items():
        page = DATA / "web" / chapter
        prose = [text for text in extract_text(page) if len(text.split()) >= 15]
        write_lines(DATA / f"{part}.txt", prose)
        page.unlink()
    sentences = normalize((DATA / "test.txt").read_text(encoding="utf-8"))
    spoken = [line for line in sentences if 8 <= len(line.split()) <= 25][:SPOKEN_SENTENCES]
    speak({f"{n:02}": line + "." for n, line in enumerate(spoken, 1)}, DATA / "synthetic-speech")
    (DATA / "complete").touch()


if __name__ == "__main__":
    main()
