"""Timing whole processes, and reporting figures against their targets."""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

NGRAFT = (sys.executable, "-m", "ngraft")
LMPLZ = "lmplz -o 3 -S 1G -T . --text english.txt --arpa"
LANGUAGES = {
    "printing": "en", "postgres": "en", "python": "en",
    "calc-cs": "cs", "calc-zh": "zh", "covid-hi": "hi",
}  # fmt: skip
FOLDERS = {
    "data": "the data folder; README.md gives its layout",
    "web": "a folder of pages that stands in for the web",
    "work": "a scratch folder; results in it are used again",
}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    output: str
    processor_seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


def parser(description: str | None, *folders: str) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    for name in folders:
        arguments.add_argument(name, type=lambda path: Path(path).resolve(), help=FOLDERS[name])
    return arguments


def measure(*command: object, cwd: Path | None = None) -> Cost:
    """The peak memory includes the caller's, so call this from a small process."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process would compile ngraft anew
    started = time.monotonic()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(list(map(str, command)), cwd=cwd, text=True, **pipes) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
    if status:
        sys.exit(f"{command[:4]} failed:\n{output[-2000:]}")
    busy = usage.ru_utime + usage.ru_stime
    return Cost(time.monotonic() - started, usage.ru_maxrss / 1024, output, busy)


def best_of_two(*command: object, cwd: Path) -> Cost:
    """The first run may have to compile, or to warm the disk cache."""
    return min((measure(*command, cwd=cwd) for _ in range(2)), key=lambda cost: cost.seconds)


def script(name: str, *arguments: object) -> None:
    """Another script of this folder, in its own process so that this one stays small."""
    measure(sys.executable, Path(__file__).with_name(name), *arguments)


def english_corpus(web: Path, work: Path) -> Path:
    if not (path := work / "english.txt").exists():
        script("english_corpus.py", web, work)
    return path


def json_of(*command: object) -> Any:
    return json.loads(subprocess.check_output([*map(str, command), "--json"]))


def print_table(rows: Iterable[Sequence[object]]) -> None:
    for number, row in enumerate(rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
        if number == 0:
            print("|---" * len(row) + "|")


class Targets:
    def __init__(self) -> None:
        self.missed = False

    def at_most(self, name: str, value: float, limit: float) -> None:
        self._report(name, value, f"at most {limit:g}", value <= limit)

    def at_least(self, name: str, value: float, limit: float) -> None:
        self._report(name, value, f"at least {limit:g}", value >= limit)

    def _report(self, name: str, value: float, target: str, met: bool) -> None:
        self.missed |= not met
        print(f"{name}: {value:.4g} ({target}){'' if met else '  MISSED'}", flush=True)

    def finish(self) -> None:
        sys.exit(self.missed)


def base_model(data: Path, work: Path, language: str) -> Path:
    path = work / f"{language}.arpa"
    if not path.exists():
        text = data / "base-text" / f"{language}.txt.gz"
        measure(
            *NGRAFT,
            *(["convert", "pocketsphinx:en-us"] if language == "en" else ["train", text]),
            "-o",
            path,
        )
    return path


def domain_config(folders: argparse.Namespace, domain: str) -> dict[str, Any]:
    texts, language = folders.data / "domains" / domain, LANGUAGES[domain]
    base = (
        "pocketsphinx:en-us"
        if language == "en"
        else base_model(folders.data, folders.work, language)
    )
    return {
        "name": domain,
        "language": language,
        "seed": str(texts / "seed.txt"),
        "dev": str(texts / "dev.txt"),
        "base_model": str(base),
        "search": {"engine": "local", "pages": str(folders.web)},
        "evaluate": {"text": str(texts / "test.txt")},
    }


def launch(work: Path, config: dict[str, Any], *arguments: object, pinned: int = 0) -> Cost:
    """`pinned` confines the run, threads and all, to that many cores."""
    work.mkdir(parents=True, exist_ok=True)
    (path := work / f"{config['name']}.json").write_text(json.dumps(config))
    cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[:pinned]))
    return measure(
        *["taskset", "-c", cores] * bool(pinned), *NGRAFT, "run", path, *arguments, cwd=work
    )


def run(work: Path, config: dict[str, Any]) -> tuple[Cost, dict[str, Any]]:
    cost, results = launch(work, config), work / config.get("output", "results") / config["name"]
    return cost, json.loads((results / "metrics.json").read_text())
