"""Crawl 2,000 pages from 50 loopback hosts with 200 ms latency, a tenth of the pages faulty."""

import csv
import gzip
import socket
import struct
import tempfile
import threading
import time
from collections import defaultdict
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from pathlib import Path

from common import NGRAFT, Targets, measure, run

HOSTS, PAGES_PER_HOST = 50, 40
LATENCY, DELAY, TIMEOUT = 0.2, 1.0, 5.0
FAULTS = ("drip", "reset", "429", "503", "loop", "huge", "bomb")
BOMB = gzip.compress(bytes(200 << 20))
visits: dict[str, list[tuple[float, str]]] = defaultdict(list)


class Handler(BaseHTTPRequestHandler):
    def reply(self, status: int, body: bytes = b"", **headers: str) -> None:
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self) -> None:
        host, kind = self.server.server_address[0], self.path.split("/")[1]
        visits[host].append((time.monotonic(), kind))
        time.sleep(LATENCY)
        with suppress(OSError):
            if kind == "robots.txt":
                self.reply(200, f"User-agent: *\nCrawl-delay: {DELAY}\n".encode())
            elif kind == "good":
                self.reply(200, f"<html><p>This is page {self.path[6:]} of the site.".encode())
            elif kind in ("429", "503"):
                self.reply(int(kind), Retry_After="1")
            elif kind == "loop":
                self.reply(302, Location=self.path)
            elif kind == "bomb":
                self.reply(200, BOMB, Content_Encoding="gzip")
            elif kind == "reset":
                self.connection.setsockopt(
                    socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0)
                )
                self.connection.close()
            else:
                self.reply(200)
                for _ in range(100):
                    self.wfile.write(b"x" * (1 << 20 if kind == "huge" else 1))
                    time.sleep(0.5 * (kind == "drip"))

    def log_message(self, *_: object) -> None:
        pass


def start_hosts() -> list[str]:
    urls = []
    for host in range(HOSTS):
        server = ThreadingHTTPServer((f"127.0.1.{host + 1}", 0), Handler)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        for page in range(PAGES_PER_HOST):
            number = host * PAGES_PER_HOST + page
            kind = FAULTS[number // 10 % len(FAULTS)] if number % 10 == 5 else "good"
            urls.append(f"http://127.0.1.{host + 1}:{server.server_port}/{kind}/{number}")
    return urls


def main() -> None:
    urls, targets = start_hosts(), Targets()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        (work / "seed.txt").write_text("this is a page of the site\n")
        measure(*NGRAFT, "train", "seed.txt", "-o", "base.arpa", cwd=work)
        config = {"name": "crawl", "language": "en", "seed": "seed.txt", "base_model": "base.arpa"}
        fetch = {"timeout": TIMEOUT, "delay": 0}
        run(
            work,
            config | {"lexicon": None, "search": {"engine": "urls", "urls": urls}, "fetch": fetch},
        )
        with (work / "results/crawl/links.tsv").open() as lines:
            links = list(csv.DictReader(lines, delimiter="\t"))
    good = [int(link["raw_length"]) > 0 for link in links if "/good/" in link["url"]]
    targets.at_least("good pages that arrived", sum(good), len(urls) * 0.9)
    faulty = [bool(link["dropped"]) for link in links if "/good/" not in link["url"]]
    targets.at_least("faulty pages dropped with a reason", sum(faulty), len(urls) * 0.1)
    gaps = [b[0] - a[0] for host in visits.values() for a, b in pairwise(host)]
    targets.at_least("least gap between requests to a host, s", min(gaps), DELAY)
    times = [when for host in visits.values() for when, _ in host]
    # The least possible: a request per page, a crawl delay apart, drips cut at the deadline.
    drips = max(sum(kind == "drip" for _, kind in host) for host in visits.values())
    allowed = PAGES_PER_HOST * DELAY + drips * (TIMEOUT - DELAY)
    took = max(times) - min(times) + LATENCY
    targets.at_most(
        f"crawl time ({took:.0f} s) over what the limits allow ({allowed:.0f} s)",
        took / allowed,
        1.5,
    )
    targets.finish()


if __name__ == "__main__":
    main()
