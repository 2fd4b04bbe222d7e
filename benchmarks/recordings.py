"""Adapting from recordings alone. It needs jiwer and whisper-normalizer."""

import argparse
from pathlib import Path

from common import Targets, base_model, domain_config, parser, run
from figures import record
from second_pass import sphinx_wer, transcribed
from whisper_common import errors_of, kaldi_table

HEADER = ["Decoder", "Base", "Adapted"]
PARTS = ("sphinx", "half", "whisper", "czech")
WHISPER = {"decoder": "whisper:openai/whisper-base"}


def adapted(folders: argparse.Namespace, name: str, clips: list[Path], **changes: object) -> Path:
    """The run is given no text of the domain."""
    config = domain_config(folders, "printing") | {"name": f"heard-{name}", "shards": 2}
    run(
        folders.work,
        config | {"seed": list(map(str, clips)), "dev": None, "evaluate": {}} | changes,
    )
    return folders.work / "results" / config["name"]


def transcripts(results: Path) -> list[dict[str, str]]:
    return [kaldi_table((results / f"transcripts{kind}.txt").read_text()) for kind in (".base", "")]


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--parts", nargs="+", default=PARTS, choices=PARTS)
    folders, targets = arguments.parse_args(), Targets()
    audio, fish = (folders.data / f"domains/{name}/audio" for name in ("printing", "fish-cs"))
    clips = sorted(audio.glob("*.flac"))
    search = {"engine": "local", "pages": str(folders.web), "budget": 300, "match": "all"}
    if "sphinx" in folders.parts:
        before, after = (sphinx_wer(audio, t) for t in transcripts(adapted(folders, "all", clips)))
        record("recordings", HEADER, [["PocketSphinx", before, after]])
        targets.at_most(f"PocketSphinx, from {before}", after, 16)
    if "half" in folders.parts:
        if not (written := folders.work / "results/printing").exists():
            run(folders.work, domain_config(folders, "printing"))
        by_ear, by_text = (
            sphinx_wer(audio, transcribed(*clips[50:], "--model", model)[0])
            for model in (adapted(folders, "half", clips[:50]), written)
        )
        targets.at_most(f"the other half ({by_ear}), over the written seed's", by_ear - by_text, 2)
    if "whisper" in folders.parts:
        results = adapted(folders, "whisper", clips, evaluate=WHISPER, search=search, lexicon=None)
        before, after = (errors_of(audio, texts).wer for texts in transcripts(results))
        record("recordings", HEADER, [["whisper-base", f"{before:.1f}", f"{after:.1f}"]])
        targets.at_most("whisper-base", after, before - 0.01)
    if "czech" in folders.parts:
        clips = [fish / file for file in kaldi_table((fish / "wav.scp").read_text()).values()]
        for name, base in (
            ("own", str(base_model(folders.data, folders.work, "cs"))),
            ("no", None),
        ):
            own = {"language": "cs", "base_model": base, "evaluate": WHISPER, "search": search}
            before, after = (
                errors_of(fish, t, "cs").wer
                for t in transcripts(adapted(folders, name, clips, **own))
            )
            targets.at_most(f"Czech with {name} base model, from {before}", after, before + 1)
    targets.finish()


if __name__ == "__main__":
    main()
