"""`ngraft serve` with whisper-base: eight clients at once, and a request beside a plain call."""

import json
import random
import re
import socket
import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from urllib.parse import urlsplit

import psutil
import requests
from common import NGRAFT, Targets, parser
from figures import record
from whisper_common import converted

import ngraft

CLIPS = sorted((Path(__file__).parents[1] / "tests/data/speech").glob("*.flac"))
CLIENTS = 8
QUEUE = 6
TIMED_PAIRS = 15
RETRY_SECONDS = 0.5


def keyword_of(number: int, text: str) -> str:
    """Return a term that only this request has: a word of its clip, with other inner capitals."""
    word = max(text.strip(".").split(), key=len).strip(",")
    capitals = (number // len(CLIPS) + 1) << 1 | 1
    return "".join(c.upper() if capitals >> at & 1 else c for at, c in enumerate(word)) + ":5"


def abandon(url: str, clip: Path) -> None:
    request = requests.Request("POST", url, files={"file": clip.read_bytes()}).prepare()
    place = urlsplit(url)
    headers = "".join(f"{k}: {v}\r\n" for k, v in {**request.headers, "Host": place.netloc}.items())
    with socket.create_connection((place.hostname, place.port)) as connection:
        connection.sendall(f"POST {place.path} HTTP/1.1\r\n{headers}\r\n".encode() + request.body)
        time.sleep(0.2)


def load(url: str, server: psutil.Process, count: int, targets: Targets) -> list[list[object]]:
    def post(data: bytes, **fields: str) -> requests.Response:
        return requests.post(url, fields, files={"file": data})

    plain = {clip: post(clip.read_bytes()).json()["text"] for clip in CLIPS}
    megabytes = []

    def outcome(number: int) -> str:
        clip = CLIPS[number % len(CLIPS)]
        megabytes.append(server.memory_info().rss / 2**20)
        if number % 20 == 9:
            abandon(url, clip)
            return "Abandoned"
        if number % 20 == 19:
            status = post(random.Random(number).randbytes(9000)).status_code
            return "Not audio, and refused" if status in (400, 429) else "Wrong"
        keyword = keyword_of(number, plain[clip]) if number % 4 else ""
        reply = post(clip.read_bytes(), keywords=keyword)
        if reply.status_code == 429:
            time.sleep(RETRY_SECONDS * CLIENTS)
            return "Told to wait, with 429"
        term = keyword.removesuffix(":5")
        expected = re.sub(f"(?i){term}", term, plain[clip]) if term else plain[clip]
        is_right = reply.ok and reply.json()["text"] == expected
        return "Its own transcript, with its own keyword alone" if is_right else "Wrong"

    with ThreadPoolExecutor(CLIENTS) as pool:
        outcomes = Counter(Wrong=0)
        outcomes.update(pool.map(outcome, range(count)))
    quarter = count // 4
    early, late = median(megabytes[quarter : 2 * quarter]), median(megabytes[-quarter:])
    targets.at_most("wrong replies", outcomes["Wrong"], 0)
    targets.at_most("memory in the last quarter, as a share of the second's", late / early, 1.05)
    memory = [
        "The server's memory in the second and last quarter",
        f"{early:.0f} and {late:.0f} MB",
    ]
    return [*map(list, outcomes.most_common()), memory]


def overhead(url: str, decoder: object, targets: Targets) -> list[object]:
    ratios = []
    for number in range(TIMED_PAIRS + 1):
        clip = CLIPS[number % len(CLIPS)]
        started = time.monotonic()
        decoder.transcribe(clip)
        between = time.monotonic()
        requests.post(url, files={"file": clip.read_bytes()}).raise_for_status()
        ratios.append((time.monotonic() - between) / (between - started))
    ratio = median(ratios[1:])
    targets.at_most("a warm request's time, as a share of the call's", ratio, 1.1)
    return ["A warm request's time, divided by that of the call in Python", f"{ratio:.2f}"]


def main() -> None:
    arguments = parser(__doc__, "work")
    arguments.add_argument("--requests", type=int, default=200)
    arguments.add_argument("--threads", type=int, default=2)
    given = arguments.parse_args()
    targets = Targets()
    name = f"faster-whisper:{converted(given.work, 'base')}"
    options = "--decoder", name, "--queue", QUEUE, "-j", given.threads, "--port", 0, "--json"
    command = [*NGRAFT, "serve", *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            url = json.loads(server.stdout.readline())["url"] + "/audio/transcriptions"
            timed = overhead(url, ngraft.load_decoder(name, threads=given.threads), targets)
            rows = load(url, psutil.Process(server.pid), given.requests, targets)
        finally:
            server.terminate()
    record("serve", [f"Of {given.requests} requests", ""], [*rows, timed])
    targets.finish()


if __name__ == "__main__":
    main()
