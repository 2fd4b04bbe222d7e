"""Decoding a recording with a language model of its own text."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.io.formats import write_model
from ngraft.lm.train import train_quietly
from ngraft.speech.alignment_model import AlignmentModel, Sounds
from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.pauses import spoken_pieces
from ngraft.speech.backends.ctc.decoder import CtcDecoder
from ngraft.speech.backends.ctc.model import AcousticModel
from ngraft.speech.backends.sphinx.decoder import SphinxDecoder
from ngraft.speech.decoding.decoder import Decoder, Word
from ngraft.speech.lexicon.lexicon import Lexicon, write_lexicon
from ngraft.util.arrays import Array
from ngraft.util.progress import progress

LINE_WORDS = 50  # a piece of audio spans sentences, so the model's lines do too


@dataclass(frozen=True)
class Recording:
    """A decoded recording: its frames' times and features, and the first-pass hypothesis."""

    times: Array  # of each frame; silent pieces have none
    features: Array  # mapped from a file
    words: list[Word]


def text_decoder(
    alignment_model: AlignmentModel, words: Sequence[str], sounds: Sounds, folder: Path
) -> Decoder:
    """A decoder whose language model is trained on the text's `words` alone.

    They all have sounds, and are spelt as the decoder will give them.
    """
    lines = (" ".join(words[n : n + LINE_WORDS]) for n in range(0, len(words), LINE_WORDS))
    model = train_quietly(lines, 3)
    if alignment_model.kind == "ctc":
        acoustic = AcousticModel(
            alignment_model.acoustic or "", alignment_model.cache, alignment_model.language
        )
        return CtcDecoder(acoustic, model, alignment_model.language)
    arpa = folder / "text.arpa"
    write_model(model, arpa)
    entries = {word: dict.fromkeys(variants, 1.0) for word, variants in sounds.items()}
    lexicon = folder / "text.dict"
    write_lexicon(Lexicon(entries), lexicon)
    return SphinxDecoder(alignment_model.acoustic, arpa, lexicon, fwdflat=False, bestpath=False)


def decode_recording(decoder: Decoder, clip: Clip, frame_seconds: float, folder: Path) -> Recording:
    times = []
    words = []
    rate = decoder.sample_rate
    with open(folder / "features", "wb") as spill_file:
        for start, samples in progress(spoken_pieces(clip, rate), "pieces decoded"):
            result = decoder.decode_with_frames(samples)
            spill_file.write(result.features.tobytes())
            times.append(start + np.arange(len(result.features)) * frame_seconds)
            words += [word.shifted(start) for word in result.words]
    if not times:
        raise NgraftError(f"{clip.source}: it is silent. Check the recording and its channels.")
    frames = np.concatenate(times)
    features = np.memmap(spill_file.name, np.float16, "r").reshape(len(frames), -1)
    return Recording(frames, features, words)
