"""A faster-whisper program, before and after the one line that adapts it."""

from pathlib import Path

from faster_whisper import WhisperModel

import ngraft

CLIPS = sorted(Path("demo/data/synthetic-speech").glob("*.flac"))[:12]


def transcripts(whisper: WhisperModel) -> list[str]:
    results = (whisper.transcribe(str(clip), language="en")[0] for clip in CLIPS)
    return ["".join(segment.text for segment in segments) for segments in results]


whisper = WhisperModel("demo/data/whisper-base", compute_type="int8")
plain = transcripts(whisper)
whisper = ngraft.fuse(whisper, "results/demo-whisper")
for before, after in zip(plain, transcripts(whisper), strict=True):
    if before != after:
        print(f"\nplain:{before}\nfused:{after}")
