"""The default run against a loopback MediaWiki with 200 ms latency and a 45-second outage."""

import json
import sys
import threading
import time
from pathlib import Path

import yaml
from budget import web_as_jsonl
from common import NGRAFT, Targets, measure, parser

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.server import Server
from support.wiki import Wiki

OUTAGE, PAGES_BEFORE_OUTAGE = 45, 300


def break_down(server: Server) -> None:
    while sum(r.path.startswith("/wiki/") for r in server.requests) < PAGES_BEFORE_OUTAGE:
        time.sleep(0.5)
    server.routes.down_until = time.time() + OUTAGE


def main() -> None:
    folders, targets = parser(__doc__, "data", "web", "work").parse_args(), Targets()
    with web_as_jsonl(folders.web, folders.work).open() as lines:
        articles = {
            f"Page {n}": json.loads(line)["text"].split("\n") for n, line in enumerate(lines)
        }
    texts = folders.data / "domains/printing"
    with Server() as server:
        server.routes = Wiki(articles, 0.2, searches_per_minute=200, pages_per_second=20)
        (work := folders.work / f"wiki-{server.server_port}").mkdir()
        measure(*NGRAFT, "init", ".", cwd=work)
        config = yaml.safe_load((work / "config.yaml").read_text())
        config |= {"seed": str(texts / "seed.txt"), "evaluate": {"text": str(texts / "test.txt")}}
        config["search"] |= {"engine": "wikipedia", "url": server.url, "requests_per_minute": 120}
        config["fetch"] = {"contact": "me@lab.localhost", "delay": 0.2}
        (work / "config.yaml").write_text(yaml.safe_dump(config))
        plan = measure(*NGRAFT, "run", "config.yaml", "-n", cwd=work).output.splitlines()
        print(*(line for line in plan if line.startswith("[search]")), sep="\n")
        threading.Thread(target=break_down, args=[server], daemon=True).start()
        cost = measure(*NGRAFT, "run", "config.yaml", cwd=work)
    print(cost.output)
    from ngraft import read_results

    results = read_results(work / "results" / config["name"])
    print(results.metrics["corpus"], f"{server.connections} connections")
    lost = results.links["dropped"].str.contains("HTTP|fail|robots|timed", na=False).sum()
    targets.at_least("outages", server.routes.down_until > 0, 1)
    targets.at_most("minutes", cost.seconds / 60, 10)
    targets.at_most("pages lost", lost, 0)
    targets.at_most("requests over the rate limits", server.routes.throttled, 0)
    targets.finish()


if __name__ == "__main__":
    main()
