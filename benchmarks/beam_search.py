"""The CTC beam search beside pyctcdecode, on the same scores and model, each with its defaults."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from common import Targets, parser

from ngraft import load_decoder, word_error_rate
from ngraft.speech.audio.clips import read_blocks
from ngraft.speech.audio.sets import read_set

if __name__ == "__main__":
    arguments = parser(__doc__, "data")
    arguments.add_argument("export", type=Path, help="a run's export/pyctcdecode folder")
    arguments.add_argument("python", help="an interpreter with pyctcdecode, which needs NumPy 1")
    given, targets = arguments.parse_args(), Targets()
    decoder = load_decoder("ctc:facebook/wav2vec2-base-960h", given.export / "lm.arpa")
    utterances = read_set(given.data / "domains/printing/audio")
    scores = [
        decoder.acoustic.scores(np.concatenate([*read_blocks(u.clip, decoder.sample_rate)]))
        for u in utterances
    ]
    decoder.timed_words(scores[0], decoder.best_tokens(scores[0]))  # compiles
    started = time.process_time()
    heard = [decoder.timed_words(clip, decoder.best_tokens(clip)) for clip in scores]
    seconds = time.process_time() - started
    alphabet = decoder.alphabet
    letters = {number: letter for letter, number in alphabet.letter_ids("en").items()}
    labels = {alphabet.blank: "", alphabet.space: " "} | letters
    with tempfile.NamedTemporaryFile(suffix=".npz") as file:
        np.savez(file.name, *(clip[:, list(labels)] for clip in scores))
        script = Path(__file__).with_name("pyctcdecode_peer.py")
        command = [given.python, script, given.export, file.name, json.dumps(list(labels.values()))]
        peer = json.loads(subprocess.check_output(command))
    ours, theirs = (
        word_error_rate([u.text for u in utterances], texts).wer
        for texts in ([" ".join(word.text for word in words) for words in heard], peer["texts"])
    )
    targets.at_most("WER against pyctcdecode's", ours, theirs)
    targets.at_most(
        f"time ({seconds:.2f} s) over pyctcdecode's ({peer['seconds']:.2f} s)",
        seconds / peer["seconds"],
        1,
    )
    targets.finish()
