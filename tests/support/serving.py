import json
import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import requests
from openai import OpenAI


@dataclass
class Serving:
    process: subprocess.Popen
    url: str
    log: Path

    def client(self, key="unused"):
        return OpenAI(base_url=self.url, api_key=key, max_retries=0)

    def post(self, audio, headers=None, **fields):
        data = audio if isinstance(audio, bytes) else audio.read_bytes()
        url = f"{self.url}/audio/transcriptions"
        return requests.post(url, fields, files={"file": ("a.m3u8", data)}, headers=headers)

    def under_way(self):
        return requests.get(self.url.replace("/v1", "/health")).json()["requests"]


@contextmanager
def serving(folder, *arguments, python=sys.executable, **variables):
    """A real `ngraft serve`, whose log and temporary files lie in the folder."""
    (folder / "tmp").mkdir(exist_ok=True)
    command = [python, "-m", "ngraft", "serve", *map(str, arguments), "--port", "0", "--json"]
    env = os.environ | variables | {"TMPDIR": str(folder / "tmp")}
    with (
        (log := folder / "serve.log").open("w") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, env=env) as process,
    ):
        try:
            line = process.stdout.readline()
            assert line, log.read_text()
            yield Serving(process, json.loads(line)["url"], log)
        finally:
            process.terminate()
    assert process.returncode == 0, process.returncode
    assert "Traceback" not in log.read_text()
