"""A report with 25,000 links in Chromium, against the same rows as a plain HTML table."""

import json
import re
import shutil
import tempfile
import time
from collections.abc import Callable
from html import escape
from itertools import cycle, islice
from pathlib import Path

from common import Targets, parser
from playwright.sync_api import Page, sync_playwright

LINKS = 25_000
DATA = re.compile(r'(<script type="application/json" id="tables">)(.*?)(?=</script>)', re.DOTALL)


def until_drawn(page: Page, action: Callable[[], object]) -> float:
    started = time.monotonic()
    action()
    page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
    return time.monotonic() - started


def write_pages(report: str, folder: Path) -> None:
    tables = json.loads(DATA.search(report)[2])
    rows = list(islice(cycle(tables["links"]["rows"]), LINKS))
    tables["links"] |= {"rows": rows, "total": LINKS}
    data = json.dumps(tables).replace("<", "\\u003c")
    (folder / "report.html").write_text(DATA.sub(lambda match: match[1] + data, report))
    lines = ("<tr>" + "".join(f"<td>{escape(str(value))}" for value in row) for row in rows)
    (folder / "plain.html").write_text(f"<!doctype html><table>{''.join(lines)}</table>")


def main() -> None:
    arguments, targets = parser(__doc__), Targets()
    arguments.add_argument("report", type=Path, help="a report.html, whose links are repeated")
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        write_pages(arguments.parse_args().report.read_text(), folder := Path(name))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        plain = until_drawn(page, lambda: page.goto((folder / "plain.html").as_uri()))
        print(f"the plain table opens in {plain:.2f} s")
        page.close()
        page = browser.new_page()
        links = page.locator("[data-table=links]")
        actions = {
            "open": lambda: page.goto((folder / "report.html").as_uri()),
            "sort": lambda: links.get_by_role("button", name="url").dispatch_event("click"),
            "filter": lambda: links.get_by_role("searchbox").fill("html"),
        }
        for label, action in actions.items():
            seconds = until_drawn(page, action)
            targets.at_most(f"{label} ({seconds:.2f} s) over that", seconds / plain, 0.2)
    targets.finish()


if __name__ == "__main__":
    main()
