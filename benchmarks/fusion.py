"""Whisper plain, prompted and fused: errors by Whisper's own normalizer, term recall, and time.

It needs jiwer and whisper-normalizer. Each part keeps its transcripts in WORK, and resumes.
"""

import argparse
import json
import re
import sys
import time
from pathlib import Path

import jiwer
from common import NGRAFT, Targets, base_model, domain_config, measure, parser, print_table, run
from whisper_normalizer.english import EnglishTextNormalizer

PARTS = ("base", "controls", "czech", "speed", "tiny", "small", "mandarin")
TIMED_CLIPS, MANDARIN_CLIPS = 20, 200


def table(text: str) -> dict[str, str]:
    return {key: rest for key, _, rest in (line.partition(" ") for line in text.splitlines())}


def heard(work: Path, name: str, audio: Path, size: str, *options: object) -> dict[str, str]:
    if not (path := work / f"whisper-{size}-{name}.json").exists():
        command = *NGRAFT, "transcribe", audio, "--decoder", f"whisper:openai/whisper-{size}"
        path.write_text(measure(*command, *options, "--json").output.splitlines()[-1])
    return {each["id"]: each["text"] for each in json.loads(path.read_text())}


def wer(audio: Path, texts: dict[str, str], language: str = "en") -> float:
    def plain(text: str) -> str:
        return " ".join(re.findall(r"\w+", text.lower()))

    clean = EnglishTextNormalizer() if language == "en" else plain
    said = table((audio / "text").read_text())
    return round(100 * jiwer.wer([*map(clean, said.values())], [clean(texts[k]) for k in said]), 2)


def recall(audio: Path, texts: dict[str, str], results: Path) -> float:
    from ngraft.speech.metrics.comparison import term_recall
    from ngraft.speech.metrics.equivalents import Equivalents
    from ngraft.speech.metrics.wer import align_texts
    from ngraft.text.normalize.normalizer import Normalizer

    terms = (results / "export/terms/spoken.txt").read_text().splitlines()
    readings, said = Equivalents(Normalizer("en"), True), table((audio / "text").read_text())
    aligned = {key: align_texts(text, texts[key], readings) for key, text in said.items()}
    return term_recall(aligned, {tuple(term.split()) for term in terms})["recall"]


def adapted(folders: argparse.Namespace, config: dict) -> Path:
    if not (results := folders.work / "results" / f"{config['name']}-terms").exists():
        run(folders.work, config | {"name": results.name, "lexicon": None, "export": "terms"})
    return results


def printing(folders: argparse.Namespace, size: str) -> list[float]:
    results = adapted(folders, domain_config(folders, "printing"))
    audio, work = folders.data / "domains/printing/audio", folders.work
    ways = {
        "plain": [],
        "prompted": ["--prompt", results / "export/terms/prompt.txt"],
        "fused": ["--model", results],
    }
    texts = [heard(work, name, audio, size, *options) for name, options in ways.items()]
    cells = [f"{wer(audio, each)} ({recall(audio, each, results)}%)" for each in texts]
    print_table([["WER (terms found)", *ways], [f"whisper-{size}", *cells]])
    return [wer(audio, each) for each in texts]


def controls(folders: argparse.Namespace, targets: Targets) -> None:
    audio, work = folders.data / "domains/printing/audio", folders.work
    own, other = (adapted(folders, domain_config(folders, d)) for d in ("printing", "postgres"))
    bonus = heard(work, "bonus", audio, "base", "--model", own, "--language-weight", 1e-9)
    print(f"the word bonus alone: {wer(audio, bonus)}")
    wrong = wer(audio, heard(work, "wrong", audio, "base", "--model", other))
    cost = wrong - wer(audio, heard(work, "plain", audio, "base"))
    targets.at_most(f"points lost to the postgres model ({wrong})", cost, 0.3)


def small_run(folders: argparse.Namespace, name: str, language: str, texts: Path) -> Path:
    search = {"engine": "local", "pages": str(folders.web), "budget": 300, "match": "all"}
    config = {"name": name, "language": language, "search": search}
    config |= {"seed": str(texts / "seed.txt"), "dev": str(texts / "dev.txt")}
    return adapted(
        folders, config | {"base_model": str(base_model(folders.data, folders.work, language))}
    )


def czech(folders: argparse.Namespace, targets: Targets) -> None:
    audio = folders.data / "domains/fish-cs/audio"
    results = small_run(folders, "fish", "cs", audio.parent)
    plain, fused = (
        wer(audio, heard(folders.work, f"czech-{name}", audio, "base", "-l", "cs", *more), "cs")
        for name, more in (("plain", []), ("fused", ["--model", results]))
    )
    targets.at_most(f"Czech, fused ({fused}) over plain ({plain})", fused / plain, 0.9)


def mandarin(folders: argparse.Namespace) -> None:
    """No test sentence is in the seed or dev text. Both sides are scored in simplified script."""
    import opencc

    from ngraft import word_error_rate

    clips = {
        p.with_suffix(".wav"): p.read_text("utf-8-sig").strip()
        for p in sorted(folders.mandarin.glob("*.txt"))
    }
    lines = list(dict.fromkeys(clips.values()))
    test = {path: text for path, text in clips.items() if text in lines[::4]}
    test = dict(list(test.items())[:: max(len(test) // MANDARIN_CLIPS, 1)][:MANDARIN_CLIPS])
    rest = [line for line in lines if line not in test.values()]
    (folder := folders.work / "mandarin").mkdir(exist_ok=True)
    (folder / "wav.scp").write_text("".join(f"{path.stem} {path}\n" for path in test))
    (folder / "dev.txt").write_text("\n".join(rest[::5]))
    (folder / "seed.txt").write_text("\n".join(line for line in rest if line not in rest[::5]))
    results, simplify = small_run(folders, "mandarin", "zh", folder), opencc.OpenCC("t2s").convert
    for name, more in (("plain", []), ("fused", ["--model", results])):
        texts = heard(folders.work, f"mandarin-{name}", folder, "base", "-l", "zh", *more)
        rate = word_error_rate([*test.values()], [simplify(texts[p.stem]) for p in test], "zh")
        print(f"Mandarin, {name}: CER {rate.cer} on {len(test)} clips", flush=True)


def speed(folders: argparse.Namespace, targets: Targets) -> None:
    """In one process, with the models loaded and nothing cached."""
    import tempfile

    import soundfile

    from ngraft import load_decoder

    results = adapted(folders, domain_config(folders, "printing"))
    clips = sorted(folders.data.glob("domains/printing/audio/*.flac"))[: TIMED_CLIPS + 1]
    with tempfile.TemporaryDirectory() as cache:
        ours = load_decoder("whisper:openai/whisper-base", results, cache=Path(cache))
        ours.transcribe(clips.pop())

        def theirs(clip: Path) -> None:
            inputs = ours.model._features(
                soundfile.read(clip)[0], sampling_rate=16000, return_tensors="pt"
            )
            ours.model.network.generate(inputs.input_features, num_beams=5, language="en")

        seconds = [0.0, 0.0]
        for clip in clips:
            for side, decode in enumerate((ours.transcribe, theirs)):
                started = time.monotonic()
                decode(clip)
                seconds[side] += time.monotonic() - started
    targets.at_most("time over transformers' plain beam search", seconds[0] / seconds[1], 1)


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--parts", nargs="+", default=PARTS[:-1], choices=PARTS)
    arguments.add_argument(
        "--mandarin", type=lambda p: Path(p).resolve(), help="AISHELL's .wav and .txt files"
    )
    folders, targets = arguments.parse_args(), Targets()
    for part in folders.parts:
        if part == "base":
            _, prompted, fused = printing(folders, part)
            targets.at_most("fused", fused, min(3.5, prompted - 0.01))
        elif part in ("tiny", "small"):
            printing(folders, part)
        elif part == "mandarin":
            mandarin(folders) if folders.mandarin else sys.exit("Give --mandarin.")
        else:
            {"controls": controls, "czech": czech, "speed": speed}[part](folders, targets)
    targets.finish()


if __name__ == "__main__":
    main()
