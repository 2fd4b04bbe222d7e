"""The peers and floors of interface.py, and a client that times a server: `NAME ARGUMENT…`."""

import subprocess
import sys
from pathlib import Path


def read(*paths: str) -> None:
    for path in map(Path, paths):
        for file in path.rglob("*.*") if path.is_dir() else [path]:
            for line in file.read_text(errors="replace").splitlines() if file.is_file() else []:
                line.split()


def lxml(path: str) -> None:
    from lxml import html

    for file in Path(path).iterdir() if Path(path).is_dir() else [path]:
        html.parse(file).getroot().text_content().split()


def jiwer(said: str, *heard: str) -> None:
    from jiwer import process_words

    for path in heard:
        process_words(Path(said).read_text().splitlines(), Path(path).read_text().splitlines())


def kenlm(model: str, text: str) -> None:
    import kenlm

    sum(map(kenlm.Model(model).score, Path(text).read_text().splitlines()))


def pocketsphinx(audio: str) -> None:
    import soundfile
    from pocketsphinx import Decoder

    decoder = Decoder(loglevel="FATAL")
    for block in soundfile.blocks(audio, 25 * 16000, dtype="int16"):
        decoder.start_utt()
        decoder.process_raw(block.tobytes(), full_utt=True)
        decoder.end_utt()


def faster_whisper(folder: str, model: str = "") -> None:
    from faster_whisper import WhisperModel

    whisper = WhisperModel(folder, compute_type="int8", cpu_threads=2)
    if model:
        import ngraft

        ngraft.fuse(whisper, model, "names.txt")
    list(whisper.transcribe("talk.wav", language="en")[0])


def transformers(model: str = "") -> None:
    """Decode the first minute."""
    import soundfile
    from transformers import WhisperForConditionalGeneration, WhisperProcessor

    processor = WhisperProcessor.from_pretrained("openai/whisper-tiny")
    whisper = WhisperForConditionalGeneration.from_pretrained("openai/whisper-tiny")
    for block in soundfile.blocks("talk.wav", 20 * 16000, frames=60 * 16000):
        fusion = []
        if model:
            import ngraft

            fusion = [ngraft.WhisperFusion(model, processor.tokenizer)]
        features = processor(block, sampling_rate=16000, return_tensors="pt").input_features
        whisper.generate(features, num_beams=5, language="en", logits_processor=fusion)


def first_reply(*arguments: str) -> None:
    """Start `ngraft serve` or `ngraft record` on a free port, get one reply, and stop it."""
    import requests

    command = [sys.executable, "-m", "ngraft", *arguments, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        url = server.stdout.readline().strip()
        client = requests.Session()
        client.trust_env = False
        try:
            if arguments[0] == "serve":
                upload = {"file": Path("talk.wav").read_bytes()}
                client.post(f"{url}/audio/transcriptions", files=upload).raise_for_status()
            else:
                client.get(url).raise_for_status()
        finally:
            server.send_signal(2)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
