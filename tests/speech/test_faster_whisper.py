"""`ngraft.fuse`, a run with faster-whisper, and a server's small install."""

import copy
import json
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support.commands import ngraft
from support.server import Server
from support.world import NEW_WORD, PAGES, SPEECH, TINY_PARAKEET, make_project, prose

from ngraft import NgraftError, fuse, load_decoder

pytestmark = [pytest.mark.needs("PyTorch"), pytest.mark.xdist_group("faster_whisper")]
ROOT = Path(__file__).parents[2]
BAGS = str(SPEECH / "bags.flac")
FUSED = "We use FlexoGraphy to print on plastic bags."


@pytest.fixture(scope="module")
def results(tmp_path_factory, converted):
    """A run that tunes on dev audio. Its pages write the new word in their own way."""
    (pages := (folder := tmp_path_factory.mktemp("faster")) / "pages").mkdir()
    for name, page in PAGES.items():
        (pages / f"{name}.html").write_text(page.replace(NEW_WORD, "FlexoGraphy"))
    for name, kind in (("bags", "test"), ("jam", "dev")):
        (folder / kind).mkdir()
        for file in SPEECH.glob(f"{name}.*"):
            (folder / kind / file.name).write_bytes(file.read_bytes())
    evaluate = {"audio": "test", "dev_audio": "dev", "decoder": f"faster-whisper:{converted}"}
    with Server() as server:
        search = {"engine": "local", "pages": "pages"}
        make_project(folder, server, evaluate=evaluate, search=search, queries={})
    seed = " ".join(prose("printing", "seed", 14)).replace(NEW_WORD, "FlexoGraphy")
    (folder / "seed.txt").write_text(seed)
    ngraft("run", "config.yaml", cwd=folder)
    return folder / "results/print"


@pytest.fixture(scope="module")
def whisper(converted, results):
    from faster_whisper import WhisperModel

    return fuse(WhisperModel(str(converted), compute_type="int8", num_workers=2), results)


def text_of(segments):
    return "".join(segment.text for segment in segments).strip()


def test_a_run_scores_the_text_that_transcribe_prints(results):
    systems = json.loads((results / "metrics.json").read_text())["audio"]["test"]
    assert systems["adapted"]["wer"] == 0
    assert load_decoder(model=results).transcribe(BAGS).text == FUSED


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"beam_size": 1},
        {"without_timestamps": True, "vad_filter": True},
        {"initial_prompt": "Hello.", "hotwords": "plastic", "prefix": "We use"},
        {"temperature": [0, 0.01], "log_prob_threshold": 0, "best_of": 2},
    ],
)
def test_a_fused_model_keeps_its_options(whisper, options):
    assert text_of(whisper.transcribe(BAGS, **options)[0]) == FUSED


def test_word_times_batches_and_threads(whisper):
    from faster_whisper import BatchedInferencePipeline

    bags = soundfile.read(BAGS, dtype="float32")[0]
    audio = np.concatenate([bags, np.zeros(30 * 16000, np.float32), bags])
    clips = [{"start": 0, "end": 4}, {"start": 32.5, "end": len(audio) / 16000}]
    batched = BatchedInferencePipeline(whisper).transcribe(audio, clip_timestamps=clips)[0]
    assert text_of(batched) == f"{FUSED} {FUSED}"

    def words(_):
        [segment] = whisper.transcribe(BAGS, word_timestamps=True)[0]
        return [(word.word, word.start) for word in segment.words]

    with ThreadPoolExecutor(3) as pool:
        first, *others = pool.map(words, range(3))
    assert others == [first, first]
    assert 0.3 < dict(first)[" FlexoGraphy"] < 1


def test_later_windows_get_the_prompts_that_they_get_without_fusion(whisper, results, monkeypatch):
    names = ["bags", "jam", "boxes", "checks", "rollers"] * 3
    audio = np.concatenate(
        [soundfile.read(SPEECH / f"{n}.flac", dtype="float32")[0] for n in names]
    )
    search = type(whisper).generate_with_fallback
    prompts = []

    def noting(self, encoded, prompt, *more):
        prompts[-1].append(prompt)
        return search(self, encoded, prompt, *more)

    monkeypatch.setattr(type(whisper), "generate_with_fallback", noting)
    for model in (None, results):
        prompts.append([])
        segments = list(fuse(whisper, model).transcribe(audio, temperature=0)[0])
    assert len(prompts[0]) > 1
    assert prompts[0] == prompts[1]
    assert "FlexoGraphy" in json.dumps(asdict(copy.deepcopy(segments[0])))


def test_fusing_again_replaces_the_model_and_mistakes_are_named(whisper, results, monkeypatch):
    assert "FlexoGraphy" not in text_of(fuse(whisper).transcribe(BAGS)[0])
    assert text_of(fuse(fuse(whisper, results), results).transcribe(BAGS)[0]) == FUSED
    with pytest.raises(NgraftError, match="got a str"):
        fuse("base", results)
    with pytest.raises(NgraftError, match=r"no model\.bin"):
        load_decoder(f"faster-whisper:{results}")
    monkeypatch.setattr(
        "ngraft.speech.backends.whisper.ctranslate.model.version",
        lambda package: "4.5.0" if package == "ctranslate2" else "1.2.1",
    )
    with pytest.raises(NgraftError, match=r"ctranslate2 4\.5\.0.*ctranslate2>=4\.6"):
        fuse(whisper, results)


def test_a_server_needs_only_the_short_list_of_packages(results, converted, tmp_path):
    venv.create(tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "--no-compile"]
    subprocess.run([*pip, "-r", ROOT / "requirements-server.txt"], check=True)
    subprocess.run([*pip, "--no-deps", ROOT], check=True)
    installed = {path.name for path in (tmp_path / "venv").glob("lib/*/site-packages/*")}
    assert installed.isdisjoint(
        ["snakemake", "pandas", "protego", "pocketsphinx", "torch", "numba"]
    )
    model = results.joinpath("model")
    command = [python, "-m", "ngraft", "transcribe", BAGS, "--model", model]
    subprocess.run([*command, "-o", tmp_path, "--output-format", "all"], check=True)
    assert (tmp_path / "bags.txt").read_text() == f"{FUSED}\n"
    subprocess.run([*command, "--decoder", f"parakeet:{TINY_PARAKEET}"], check=True)
    refused = subprocess.run(
        [*command, "--decoder", "pocketsphinx"], capture_output=True, text=True
    )
    assert refused.stderr.splitlines()[-1].startswith("Error: This needs the package")
    program = (
        "import sys, ngraft, faster_whisper\n"
        "whisper = ngraft.fuse(faster_whisper.WhisperModel(sys.argv[1]), sys.argv[2])\n"
        "print(*(segment.text for segment in whisper.transcribe(sys.argv[3])[0]))"
    )
    printed = subprocess.check_output([python, "-c", program, converted, model, BAGS], text=True)
    assert printed.strip() == FUSED
