"""Markdown as site generators extend it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ngraft.text.formats.detection import read_text_file
from ngraft.text.formats.markdown import read_markdown

BODY = "Open the tray.\n\n```sh\nlpstat -t\n```\n\nClose it again."
BOXES = [
    ('!!! danger inline end "Hot"', 4, ""),
    ('???+ tip "Hot"\n', 4, ""),
    ('=== "Hot"\n', 4, ""),
    (":::tip[Hot]", 0, ":::"),
    ("::: warning Hot\n", 4, ":::"),
    (":::{admonition} Hot\n:class: tip\n", 0, ":::"),
    ('::: {.callout-note collapse="true"}\n## Hot', 0, ":::"),
    ("/// details | Hot\n    type: warning\n", 0, "///"),
    ("<details>\n<summary>Hot</summary>\n", 4, "\n</details>"),
    ('Hot\n\n<Tab title="x">', 4, "</Tab>"),
    ('Hot\n\n{% hint style="info" %}\n', 4, "{% endhint %}"),
    ("````{dropdown} Hot\n:open:", 0, "````"),
    ("Hot\n:   Open the tray.\n", 4, ""),
]


def boxed(box, body):
    opening, indent, closing = box
    return "\n".join([opening, *(" " * indent + line for line in body.split("\n")), closing, ""])


@pytest.mark.parametrize("box", BOXES)
def test_a_box_holds_prose_and_its_code_stays_out(write, caplog, box):
    page = f"{boxed(box, BODY)}\nAt last:\n\n    rm -r spool\n"
    lines = read_text_file(write("a.md", page), "en").lines
    assert list(dict.fromkeys(lines)) == ["Hot", "Open the tray.", "Close it again.", "At last:"]
    assert not caplog.text


@given(st.lists(st.sampled_from(BOXES[:-2]), max_size=4))
def test_boxes_nest(boxes):
    page = BODY
    for box in boxes:
        page = boxed(box, page)
    assert read_markdown(page).lines == [*["Hot"] * len(boxes), "Open the tray.", "Close it again."]


def test_indented_code_in_a_box_is_code():
    page = "!!! note\n\n        make all\n\n<details>\n\n    make all\n\n</details>\n\nDone."
    assert read_markdown(page).lines == ["Done."]


@pytest.mark.parametrize(
    "front",
    [
        '+++\n# made by hand\ntitle = "x"\n[params]\ndraft = true\n+++\n',
        "---\n\n# a comment\ntitle: x\n...\n",
        '---toml\ntitle = "x"\n---\n',
        ';;;\n"title": "x"\n;;;\n',
        '{\n  "title": "x",\n  "menu": {\n    "a": 1\n  }\n}\n',
        "Title: x\nDate: 2020-01-02\n",
        "% Trays\n% Pat\n",
    ],
)
def test_front_matter_is_not_speech(write, caplog, front):
    page = write("a.md", f"{front}\nOpen the tray.\n\n---\n\nClose it.")
    assert read_text_file(page, "en").lines == ["Open the tray.", "Close it."]
    assert not caplog.text
