"""Decoding a recording with a language model of its own text."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.train import train_quietly
from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.segmenter import Segmenting, segments
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.words import Word
from ngraft.speech.hmm.alignment_model import AlignmentModel, Sounds
from ngraft.util.arrays import Array
from ngraft.util.progress import progress

LINE_WORDS = 50  # a piece of audio spans sentences, so the model's lines do too


@dataclass(frozen=True)
class DecodedRecording:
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
    return alignment_model.decoder_of_text(train_quietly(lines, 3), sounds, folder)


def decode_recording(
    decoder: Decoder, clip: Clip, frame_seconds: float, folder: Path
) -> DecodedRecording:
    times = []
    words = []
    rate = decoder.sample_rate
    with open(folder / "features", "wb") as spill_file:
        for segment in progress(segments(clip, rate, Segmenting()), "segments decoded"):
            start = segment.start
            result = decoder.decode_with_frames(segment.samples)
            spill_file.write(result.features.tobytes())
            times.append(start + np.arange(len(result.features)) * frame_seconds)
            words += [word.shifted(start) for word in result.words]
    if not times:
        raise NgraftError(f"{clip.source}: it is silent. Check the recording and its channels.")
    frames = np.concatenate(times)
    features = np.memmap(spill_file.name, np.float16, "r").reshape(len(frames), -1)
    return DecodedRecording(frames, features, words)
