"""Aligning telephone prompts that were joined into one recording, by pauses and by letter rules.

A boundary lies midway between the end of one prompt and the start of the next. It is right if it
is within 0.5 s of the joint.
"""

import gzip
import re
import tempfile
from itertools import pairwise
from pathlib import Path

import numpy as np
import soundfile
from common import Targets, parser
from figures import record

from ngraft import align_audio

REQUIRED = {"pauses": 80, "rules": 95}
TOLERANCE_SECONDS = 0.5


def prompts(root: Path, language: str) -> list[tuple[Path, str]]:
    """Those with a recording and a spoken text: no tones, and no notes in brackets."""
    listing = next(root.glob(f"usr/share/doc/*/core-sounds-{language}.txt.gz"))
    folder = next(root.glob(f"usr/share/asterisk/sounds/{language}_*"))
    rows = re.findall(
        r"^([\w/-]+): *(\S.*)$", gzip.decompress(listing.read_bytes()).decode("utf-8-sig"), re.M
    )
    found = {folder / f"{name}.wav": text.strip() for name, text in rows}
    return [
        (path, text)
        for path, text in found.items()
        if path.exists() and re.search(r"\w", text) and not re.search(r"[\[(<]", text)
    ]


def share_right(folder: Path, chosen: list[tuple[Path, str]], language: str, method: str) -> float:
    clips = [soundfile.read(path)[0] for path, _ in chosen]
    soundfile.write(folder / "joined.wav", np.concatenate(clips), 8000)
    (folder / "text.txt").write_text("\n\n".join(text for _, text in chosen))
    found = align_audio(
        folder / "joined.wav", folder / "text.txt", language=language, method=method
    )
    spans = [[] for _ in chosen]
    for sentence in found.sentences:
        if sentence.start is not None:
            spans[found.text.count("\n\n", 0, sentence.characters[0])].append(sentence)
    joints = np.cumsum([len(clip) for clip in clips[:-1]]) / 8000
    right = [
        bool(before and after)
        and abs((before[-1].end + after[0].start) / 2 - joint) <= TOLERANCE_SECONDS
        for joint, (before, after) in zip(joints, pairwise(spans), strict=True)
    ]
    return 100 * sum(right) / len(right)


if __name__ == "__main__":
    arguments = parser(__doc__)
    arguments.add_argument("root", type=Path, help="unpacked asterisk-core-sounds-XX and -XX-wav")
    arguments.add_argument("--languages", nargs="+", default=["es", "fr", "it", "ru"])
    arguments.add_argument("--methods", nargs="+", default=list(REQUIRED), choices=REQUIRED)
    given, targets = arguments.parse_args(), Targets()
    for language in given.languages:
        chosen = prompts(given.root, language)
        for method in given.methods:
            with tempfile.TemporaryDirectory() as name:
                share = share_right(Path(name), chosen, language, method)
            cells = (f"{share:.1f}%" if method == each else None for each in ("pauses", "rules"))
            record("prompts", ["Language", "By pauses", "By rules"], [[language, *cells]])
            targets.at_least(
                f"{language}, {len(chosen)} prompts, {method}", share, REQUIRED[method]
            )
    targets.finish()
