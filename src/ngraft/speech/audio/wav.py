"""Audio in the one form that Kaldi reads."""

import wave
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ngraft.speech.audio.clips import Clip, as_pcm, read_blocks
from ngraft.util.arrays import Array
from ngraft.util.files import open_output

RATE = 16000


def write_wav(blocks: Iterable[Array], path: Path) -> None:
    with open_output(path) as stream, wave.open(stream, "wb") as sound:
        sound.setparams((1, 2, RATE, 0, "NONE", ""))
        for block in blocks:
            sound.writeframes(as_pcm(block))


def as_wav(clip: Clip, copy: Path) -> Path:
    """The recording itself if it is a mono WAV file of 16 bits, or else a copy that is."""
    with suppress(wave.Error, EOFError), wave.open(clip.source) as sound:
        if (sound.getnchannels(), sound.getsampwidth()) == (1, 2) and not clip.followed_by:
            return Path(clip.source)
    if copy.resolve() == Path(clip.source).resolve():
        copy = copy.with_stem(f"{copy.stem}-mono")
    write_wav(read_blocks(clip, RATE, warn=False), copy)
    return copy
