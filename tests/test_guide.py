"""The commands and programs that the docs show, run in order."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.models import parse_arpa
from support.speech import join, text_of
from support.world import PAGES, make_project, prose

import ngraft

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(sh|yaml|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def follow(page, folder):
    """A YAML block is saved as config.yaml. Returns what the commands printed."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed = ""
    for kind, code in BLOCK.findall((ROOT / "docs" / page).read_text()):
        if kind == "yaml":
            assert "engine: local" in code  # the tests search no real service
            (folder / "config.yaml").write_text(code + "shards: 1\n")
            continue
        command = ["sh", "-ec", code] if kind == "sh" else [sys.executable, "-c", code]
        done = subprocess.run(
            command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        printed += done.stdout
    return printed


@pytest.fixture
def folder(tmp_path, server, write):
    make_project(tmp_path, server)
    (tmp_path / "config.yaml").unlink()
    for name, page in PAGES.items():
        write(f"pages/{name}.html", page)
    shutil.copy(tmp_path / "pages/printing_0.html", tmp_path / "page.html")
    join(tmp_path / "talk.wav", "jam", "bags", "boxes")
    write("talk.txt", " ".join(map(text_of, ["jam", "bags", "boxes"])))
    write("words.txt", "flexography\n")
    write("domain.txt", " ".join(prose("printing", "domain", 50)))
    return tmp_path


@pytest.mark.slow
def test_the_guide_leads_from_a_recording_and_its_script_to_a_wer(folder):
    printed = follow("guide.md", folder)
    systems = json.loads((folder / "results/printing/metrics.json").read_text())["audio"]["clips"]
    assert systems["adapted"]["utterances"] == 3
    assert systems["adapted"]["wer"] < systems["base"]["wer"]
    assert re.search(r"talk\.wav:[\d.]+-[\d.]+:[\d.]+:paper jam", printed)


def test_the_single_commands_and_the_api(folder):
    printed = follow("commands.md", folder) + follow("api.md", folder)
    assert 1 < float(re.search(r"perplexity ([\d.]+), OOV 0.00%", printed)[1]) < 10
    by_command, by_api = (
        parse_arpa(folder / "mixed.arpa"),
        ngraft.read_model(folder / "mixed.arpa.gz"),
    )
    assert by_api.logprob("printer") == pytest.approx(by_command["printer",][0], abs=1e-5)
    assert sum(ngraft.read_model(folder / "small.lm.bin").counts) == 500
    assert "\nflexography F L EH K S" in printed


def test_the_public_api_is_the_listed_one():
    listed = re.findall(r"`(\w+)[(`]", (ROOT / "docs/api.md").read_text())
    assert all(getattr(ngraft, name).__name__ == name for name in ngraft.__all__)
    assert set(ngraft.__all__) <= set(listed)


def test_links_between_the_docs_lead_to_a_file_and_a_heading():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text().lower(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}

    pages = [ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")]
    links = [
        (page.parent / file if file else page, anchor)
        for page in pages
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    ]
    assert links
    assert [target for target, _ in links if not target.exists()] == []
    assert [link for link in links if link[1] and link[1] not in anchors(link[0])] == []


def test_the_docs_tables_are_those_of_the_figures_file():
    figures = runpy.run_path(ROOT / "benchmarks/figures.py")
    assert [
        page for page in figures["pages"]() if figures["renewed"](page) != page.read_text()
    ] == []
