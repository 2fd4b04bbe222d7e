"""What jobs ask of a cluster, and a run through an executor."""

import json
import shlex
import sys
from types import SimpleNamespace

import pytest
from support.planning import planned
from support.runs import result, run
from support.world import SPEECH, make_project, save_config

from ngraft.pipeline.resources import Resources, weights_megabytes
from ngraft.pipeline.snakemake_internals import parse_arguments
from ngraft.pipeline.snakemake_process import local_defaults

# A node has a temporary folder of its own, and so cannot reach the launcher's.
SUBMIT = """
import json, os, subprocess, sys, tempfile
from snakemake.utils import read_job_properties

job = read_job_properties(sys.argv[1])
is_first = not os.path.exists("failed-once")
with open("submitted.jsonl", "a") as log:
    print(json.dumps(job), file=log)
del os.environ["NGRAFT_EVENTS"]
os.environ["TMPDIR"] = tempfile.mkdtemp(dir="nodes")
if job.get("rule") == "train" and is_first:
    open("failed-once", "w").close()
    os.environ["PYTHONPATH"] = os.path.abspath("broken")
if job.get("rule") == "select":  # a node that planned again would now find other keys
    os.rename("seed.txt", "seed.old")
    open("seed.txt", "w").write("Another text.")
quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
print(subprocess.Popen(["sh", sys.argv[1]], **quiet).pid)
"""
OUT_OF_MEMORY = """
import ngraft.pipeline.stages.train as stage

def run(**_):
    raise MemoryError("the node is full")

stage.run = run
"""


@pytest.mark.slow
def test_a_cluster_repeats_a_failed_job_with_more_memory_and_names_causes(tmp_path, server, write):
    config = make_project(tmp_path, server)
    (tmp_path / "nodes").mkdir()
    write("broken/sitecustomize.py", OUT_OF_MEMORY)
    submit = shlex.join([sys.executable, str(write("submit.py", SUBMIT))])
    cluster = [
        *("--executor=cluster-generic", "--cluster-generic-submit-cmd", submit, "--jobs", 4),
        *("--seconds-between-status-checks", 1),
    ]
    shown = run(tmp_path, *cluster, "--retries", 1).stderr
    assert "[train] Trying again after this error: train failed with MemoryError" in shown
    assert "flexography" in result(tmp_path, "adapted.arpa").read_text()
    jobs = list(map(json.loads, (tmp_path / "submitted.jsonl").read_text().splitlines()))
    first, second = (job["resources"] for job in jobs if job.get("rule") == "train")
    assert second["mem_mb"] == pytest.approx(2 * first["mem_mb"], abs=1)
    assert second["runtime"] == 2 * first["runtime"]
    assert max(job["resources"]["runtime"] for job in jobs) <= 240
    assert [job["groupid"] for job in jobs if "groupid" in job] == ["pages"]
    assert {job.get("rule") for job in jobs}.isdisjoint({"queries", "publish"})

    (tmp_path / "seed.old").replace(tmp_path / "seed.txt")
    save_config(tmp_path, config | {"prune": {"max_ngrams": 3}})
    assert "Error: Cannot prune to 3" in run(tmp_path, *cluster, fails=True).stderr


@pytest.mark.parametrize(
    "arguments",
    [
        "--executor cluster-generic",
        "--executor=cluster-generic",
        "-e cluster-generic",
        "--profile=cluster",
        "--workflow-profile cluster",
        "",
    ],
)
def test_a_cluster_does_not_get_this_machines_cores(arguments, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("cluster/config.yaml", "executor: cluster-generic")
    assert "--cores" in local_defaults(parse_arguments([]))
    if not arguments:
        monkeypatch.setenv("SNAKEMAKE_PROFILE", "cluster")
    assert local_defaults(parse_arguments(arguments.split())) == []


@pytest.mark.parametrize(
    ("decoder", "device", "gpus", "megabytes"),
    [
        ("whisper:openai/whisper-base", "auto", None, range(1500, 2500)),
        ("pocketsphinx", "cuda", None, range(1000, 2000)),
        ("whisper:openai/whisper-base", "cpu", None, range(1500, 2500)),
        ("whisper:openai/whisper-large-v3", "cuda", 1, range(9000, 12000)),
        ("ctc:facebook/mms-1b-all", "cuda", 1, range(6000, 9000)),
    ],
)
def test_decoding_asks_for_what_its_model_needs(decoder, device, gpus, megabytes, monkeypatch):
    monkeypatch.setattr("ngraft.pipeline.domain.check_setup", lambda *_: None)
    monkeypatch.setattr("ngraft.pipeline.conditions.hub_revision", lambda *_, **__: None)
    evaluate = {"audio": str(SPEECH), "decoder": decoder, "device": device}
    config = {"name": "a", "language": "en", "seed": str(SPEECH / "jam.txt"), "base_model": "none"}
    jobs = planned(config | {"evaluate": evaluate, "search": {"engine": "none"}}).jobs.values()
    [decode, *_] = (job for job in jobs if job.stage == "decode")
    monkeypatch.setattr("ngraft.pipeline.resources.NVIDIA_DRIVER", __file__)  # on the login node
    resources = Resources(lambda _: decode, is_local=lambda: False)
    assert resources.decoder_gpus(SimpleNamespace()) == gpus
    assert resources.decoder_memory(SimpleNamespace(), attempt=1) in megabytes


def test_a_local_models_size_is_that_of_its_weights(write, tmp_path):
    write("large/model.safetensors", bytes(1_000_000))
    assert weights_megabytes(str(tmp_path / "large")) == 2
