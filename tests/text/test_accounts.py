"""No reader loses text in silence: teams' documents, odd rows, and the check of the accounts."""

import io
import json
import logging
import re
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pptx import Presentation
from support.documents import pdf

from ngraft import NgraftError
from ngraft.text.formats import detection
from ngraft.text.formats.account import Account
from ngraft.text.formats.detection import read_text_file
from ngraft.text.formats.source import TextFile
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.passages import read_sentences

A, B = "The café press is cleaned every day.", "The ink dries slowly."
SPOKEN = ["the café press is cleaned every day", "the ink dries slowly"]
ENGLISH = Normalizer("en")
HEADERS = "From: Pat Doe <pat@example.org>\nSubject: Re: a question\nDate: Mon, 3 Mar 2025 09:12:00 +0000\n"
TEXTS = {
    "paper.tex": "\\documentclass{article}\n\\newcommand{\\x}[1]{some words of a macro}\n\\begin{document}\n"
    "% ask the lab about all this\nThe \\emph{caf\\'e press} is \\own{cleaned}~\\cite[p.~3]{doe} every\n"
    f"day.\\label{{a}}\n\\begin{{equation}} a = b \\end{{equation}}\n\\section*{{{B}}}\n\\end{{document}}\n",
    "manual.rst": ".. a comment that nobody reads\n\n.. toctree::\n   :maxdepth: 2\n\n   one\n\nThe café *press* is\n"
    f":ref:`cleaned <label>` `every day <https://a.org>`_.\n\n.. code-block:: sh\n\n   rm -r all of it\n\n.. seealso::\n\n   {B}\n",
    "notes.ipynb": json.dumps(
        {
            "nbformat": 4,
            "nbformat_minor": 4,
            "metadata": {},
            "cells": [
                {"cell_type": "markdown", "metadata": {}, "source": [f"# {A}\n", "$$x^2$$"]},
                {"cell_type": "code", "metadata": {}, "source": "import os", "outputs": []},
                {"cell_type": "markdown", "metadata": {}, "source": B},
            ],
        },
        indent=1,
    ),
    "talk.tex": "\\documentclass{beamer}\\newcommand{\\it}{ink\\xspace}\\begin{document}\n\\begin{frame}[fragile]\n"
    "\\url{a.org/a%20b} \\lstinline{$HOME} \\item<2-> The café press is \\href{a.org/%20}{cleaned} every day.\n"
    "\\begin{lstlisting}\necho $A\n\nall of it\n\\end{lstlisting}\\iffalse An old draft. \\fi\n"
    "\\begin{minipage}[t]{0.4\\linewidth}\\begin{block}{The \\it dries slowly.}\\end{block}\\end{minipage}\n",
    "changes.rst": f"{A} :doc:`/install/index`\n\n.. deprecated:: 2.0\n   {B}\n",
    "site.qmd": f"```{{r setup, include=FALSE, echo=FALSE}}\nx\n```\n:::tip\n# {A} {{#one}}\n:::\n\n"
    f'{{{{< figure src="a.png" >}}}}\n\n```{{note}}\n{B}[^1]\n```\n',
    "ruled.txt": f"{A}\n=========\n\n{B}\n",
    "ruled.eml": f"{HEADERS}\n{A}\n\n{'_' * 32}\n\n{B}\n[cid:image001.png@01DA]\n\n{'_' * 32}\nFrom: Sam\nSent: Monday\n\nIs it dry?\n",
    "forwarded.eml": f"{HEADERS}\n{A}\n\n---------- Forwarded message ---------\nFrom: Sam\nDate: Monday\n\n{B}\n",
    "stub.eml": f"{HEADERS}Content-Type: multipart/alternative; boundary=b\n\n--b\n\nView online.\n--b\n"
    f"Content-Type: text/html\n\n<p>{A}</p><p>{B}</p>\n--b--\n",
    "discord.txt": f"{'=' * 62}\nGuild: Shop\n{'=' * 62}\n\n[3/14/2024 9:02 AM] pat\n{A}\n{{Reactions}}\n👍 (2)\n"
    f"[3/14/2024 9:03 AM] sam (pinned)\n@pat {B}\nExported 2 message(s)\n",
    "teams.txt": f"[9:00 AM] Doe, Pat\n{A}\n like 1\n[3/14 9:01 AM] Sam Roe\n{B}\n",
    "pasted.txt": f"Pat Doe, [14.03.2024 09:00]\n{A}\nsam_r — Today at 9:01 AM\n{B}\n",
    "slack.txt": f"Pat Doe\n  9:00 AM\n{A}\n\nSam Roe\n  9:01 AM\n{B}\n",
    "line.txt": f"[LINE] Chat history with Pat\n\nThu, 03/14/2024\n09:00\tPat Doe\t{A}\n09:01\tSam\t{B}\n",
    "telegram.html": '<html><div class="history">' + "".join(
        f'<div class="message"><div class="body"><div class="from_name">Pat</div><div class="text">{text}</div></div></div>'
        for text in (A, B)
    ),
    "teams.json": json.dumps({"value": [{"body": {"content": f'<p><at id="0">Sam</at>&nbsp;{t}</p>'}} for t in (A, B)]}),
    "messenger.json": json.dumps(
        [{"sender_name": "Pat", "content": text.encode().decode("latin-1")} for text in (A[:-1], B)]
    ),
    "google.json": json.dumps({"results": [{"alternatives": [{"transcript": t}, {"transcript": "Not that one."}]} for t in (A, B)]}),
    "by-id.json": json.dumps({"u1": A, "u2": B}),
    "tickets.csv": f"no,description\n1,<p>{A}</p>\n2,The <b>ink</b> dries<br>slowly.\n",
    "audacity.txt": f"0.250000\t0.900000\t{A}\n1.250000\t1.900000\t{B}\n",
    "f4.txt": f"I: {A} #00:00:00-5#\n\nB: {B} #00:00:01-5#\n",
    "youtube.txt": f"0:02\n2 seconds\n{A}\n1:03\n1 minute, 3 seconds\n{B}\n",
    "one.eml": f"{HEADERS}Content-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: quoted-printable\n\n"
    f"The caf=C3=A9 press is clea=\nned every day.\n\nOn 2 March, Sam wrote:\n> Is it dry?\n\n{B}\n-- \nPat Doe, printer\n",
    "all.mbox": f"From pat@example.org Mon Mar  3 09:12:00 2025\n{HEADERS}\n{A}\n\n"
    f"From sam@example.org Tue Mar  4 09:12:00 2025\n{HEADERS}Content-Type: text/html\n\n<p>{B}</p><blockquote>{A}</blockquote>\n",
    "android.txt": "3/14/24, 9:01 AM - Messages are end-to-end encrypted.\n"
    f"3/14/24, 9:02 AM - Pat Doe: {A}\n{B}\n3/14/24, 9:03 AM - +1 555 0100: <Media omitted>\n",
    "iphone.txt": f"[14.03.24, 09:02:11] Pat: {A}\n\u200e[14.03.24, 09:03:00] Sam: \u200eimage omitted\n[14.03.24, 09:04:00] Sam: {B}\n",
    "irc.log": f"[09:02] <pat> {A}\n[09:03] *** sam has joined\n[09:04] <@sam> {B}\n",
    "slack.json": json.dumps(
        [
            {"subtype": "channel_join", "text": "<@U1> has joined the channel", "ts": "1.0"},
            {"text": "<@U01AB2> The café press is <https://a.org/1|cleaned> every day. :eyes:", "ts": "2.0"},
            {"text": B, "ts": "3.0"},
        ]
    ),
    "telegram.json": json.dumps(
        {
            "name": "Shop",
            "messages": [
                {"id": 1, "from_id": "user1", "text": [A[:9], {"type": "bold", "text": A[9:]}]},
                {"id": 2, "from_id": "user2", "text": B},
            ],
        }
    ),
    "turns.jsonl": "\n".join(json.dumps({"messages": [{"content": text}]}) for text in (A, B)),
    "ruby.vtt": f"WEBVTT\n\n00:01.000 --> 00:02.000\n{A}\n\nlast\n00:02.000 --> 00:03.000\nThe <ruby>ink<rt>inku</rt></ruby> dries slowly.\n",
    "choices.ctm": "".join(f"r 1 {n}.0 0.5 {word}\n" for n, word in enumerate(SPOKEN[0].split()))
    + "s 1 * * <ALT_BEGIN>\ns 1 0.0 0.5 the\ns 1 * * <ALT>\ns 1 0.0 0.5 a\ns 1 * * <ALT_END>\n"
    + "s 1 1.0 0.5 ink\ns 1 2.0 0.5 dries\ns 1 3.0 0.5 slowly\n",
}  # fmt: skip
SAVED = {
    "clean": str.encode,
    "spaces at line ends": lambda text: text.replace("\n", "  \n").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "BOM and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR and empty lines": lambda text: f"\n\n{text}\n\n".replace("\n", "\r").encode(),
}


def zipped(**parts):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def pptx():
    slide = (deck := Presentation()).slides.add_slide(deck.slide_layouts[6])
    slide.shapes.add_group_shape().shapes.add_textbox(0, 0, 9, 9).text = A
    slide.notes_slide.notes_text_frame.text = B
    deck.save(packed := io.BytesIO())
    return packed.getvalue()


PACKAGES = {
    "deck.pptx": pptx(),
    "text.odt": zipped(
        **{
            "content.xml": f'<d xmlns:t="t"><t:h>{A}</t:h><t:p>The<t:s/>i<t:span>nk</t:span> dries'
            "<t:annotation><t:creator>Pat</t:creator><t:p>Why?</t:p></t:annotation> slowly.</t:p></d>"
        }
    ),
    "book.epub": zipped(
        **{
            "META-INF/container.xml": '<c><rootfile full-path="b/book.opf"/></c>',
            "b/book.opf": '<p><item id="2" href="z.xhtml"/><item id="1" href="ch%201.xhtml"/>'
            '<itemref idref="1"/><itemref idref="2"/></p>',
            "b/z.xhtml": "<html><head><title/></head><body><div>The&nbsp;ink<br/>dries slowly.</div></body></html>",
            "b/ch 1.xhtml": f"<html><head><title>Book</title></head><body><p>{A}</p></body></html>",
        }
    ),
    "memo.rtf": rb"{\rtf1\ansi{\fonttbl{\f0 Arial;}}The caf\'e9 {\b press} is cleaned every day.\par "
    + B.encode() + b"}",
}  # fmt: skip


def warnings(caplog):
    return [record.message for record in caplog.records if record.levelno >= logging.WARNING]


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", TEXTS)
def test_markup_is_not_speech_however_the_file_was_saved(write, caplog, name, saved):
    assert read_sentences(write(name, SAVED[saved](TEXTS[name])), ENGLISH) == SPOKEN
    assert not warnings(caplog)


@pytest.mark.parametrize("name", PACKAGES)
def test_packaged_documents(write, caplog, name):
    assert read_sentences(write(name, PACKAGES[name]), ENGLISH) == SPOKEN
    assert not warnings(caplog)
    if name != "memo.rtf":
        with pytest.raises(NgraftError, match=f"{name}: damaged"):
            read_sentences(write(name, PACKAGES[name][:-40]), ENGLISH)


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("a.txt", '<?xml version="1.0"?><a>some words</a>', "XML"),
        ("a.ris", "TY  - JOUR\nTI  - Some words\n", "a list of citations"),
        ("a.log", "2025-03-03 09:00:11,123 INFO Started\n", "a program's log"),
        ("a.yaml", "title: some words", "YAML"),
        ("a.bib", "@article{doe2019,\n title={Some words}}", "BibTeX"),
        ("a.TextGrid", 'File type = "ooTextFile"\n', "a Praat TextGrid"),
    ],
)
def test_an_unknown_format_is_named(write, name, content, kind):
    with pytest.raises(NgraftError, match=f"{name}: this is {kind}.*--format text"):
        read_sentences(write(name, content), ENGLISH)


def test_a_reader_that_loses_text_is_found_out(write, caplog, monkeypatch):
    def reader_of(count):
        return lambda source: TextFile("stm", "", source.lines[:count], Account(source.lines))

    path = write("a.stm", f"{A}\n" * 5 + B)
    monkeypatch.setitem(detection.READERS, "stm", reader_of(5))
    read_text_file(path, "en")
    assert "4 words in 1 places could not be read, such as 'The ink" in caplog.text
    monkeypatch.setitem(detection.READERS, "stm", reader_of(1))
    with pytest.raises(NgraftError, match="32 words in 5 places"):
        read_text_file(path, "en")


def test_a_pdfs_page_without_text_and_a_dead_link_are_reported(write, tmp_path, caplog):
    write("docs/a.pdf", pdf(B, more_pages=[()]))
    (tmp_path / "docs/gone.txt").symlink_to("nowhere")
    read_sentences(tmp_path / "docs", ENGLISH)
    assert "1 pages with no text" in caplog.text and "1 links that lead nowhere" in caplog.text


NAMES = ["alpha", "bravo", "charlie", "delta", "echo", "foxtrot", "golf", "hotel"]
ROWS = {
    "a.csv": ("id,text,note\n", 'u{n},"Well, {name} has a jam.",x'),
    "b.csv": ("id;text\n", "u{n};{name} has a jam"),
    "a.tsv": ("path\tsentence\n", "{n}.mp3\t{name} has a jam"),
    "a.jsonl": ("", '{{"id": "u{n}", "text": "{name} has a jam"}}'),
    "kaldi.txt": ("", "utt{n} {name} has a jam"),
    "timed.txt": ("", "00:0{n} {name} has a jam"),
    "chat.txt": ("", "3/14/24, 9:0{n} AM - Pat: {name} has a jam"),
    "a.srt": ("", "{n}\n00:00:0{n},000 --> 00:00:0{n},900\n{name} has a jam\n"),
    "a.trn": ("", "{name} has a jam (utt{n})"),
}
DAMAGE = st.one_of(
    st.sampled_from(['"', ",", ";", "\t", "\n", "{", "<", "("]).map(
        lambda sign: lambda row, at: row[:at] + sign + row[at:]
    ),
    st.just(lambda row, at: row[:at] + row[at + 1 :]),
    st.just(lambda row, at: row[:at]),
    st.just(lambda row, at: row[at:]),
    st.just(lambda row, at: row.title()),
    st.just(lambda row, at: row.replace('"text"', '"sentence": 3, "Text"')),
)


@settings(max_examples=400)
@given(st.sampled_from(sorted(ROWS)), st.integers(0, 7), DAMAGE, st.integers(0, 50))
def test_one_damaged_row_changes_no_other_and_is_not_lost_in_silence(
    tmp_path, caplog, name, damaged, damage, at
):
    header, pattern = ROWS[name]
    rows = [pattern.format(n=n + 1, name=word) for n, word in enumerate(NAMES)]
    (path := tmp_path / name).write_text(header + "\n".join(rows))
    good = read_text_file(path, "en").lines
    rows[damaged] = damage(rows[damaged], at % len(rows[damaged]))
    path.write_text(header + "\n".join(rows))
    caplog.clear()
    try:
        lines = read_text_file(path, "en").lines
    except NgraftError as refusal:
        assert "line " in str(refusal)
        return
    said = "\n".join(lines)
    assert all(line in said for line in good if NAMES[damaged] not in line)
    assert said.count("00:0") + said.count("utt") + said.count("Pat") <= 2
    if (
        f"{NAMES[damaged]} has a jam" in rows[damaged].lower()
        and NAMES[damaged] not in said.lower()
    ):
        assert warnings(caplog)


@pytest.mark.parametrize(
    "record", ['{"Text": "%s"}', '{"text": ["%s"]}', '"%s"', '{"sentence": "%s"}']
)
def test_an_odd_record_is_read_too(write, record):
    path = write("a.jsonl", f'{{"text": "{A}"}}\n' * 2 + record % B)
    assert read_sentences(path, ENGLISH) == [SPOKEN[0], *SPOKEN]


def test_inputs_that_would_take_quadratic_time_stay_small(write):
    records = (json.dumps({"text": B, f"key{n}": n}) for n in range(3000))
    assert len(read_text_file(write("a.jsonl", "\n".join(records)), "en").table.header) <= 51
    assert read_text_file(write("a.md", f"{B} <!-- " * 9000), "en").lines[0].count(B) == 9000
    [line] = read_text_file(write("a.txt", "a" + "\u0301\u0316" * 32000), "en").lines
    assert len(line) <= 31


def test_a_quoted_line_break_stays_inside_its_cell(write):
    path = write("a.csv", 'text,id,kind\n"The ink,\nit dries",u1,x\nNext one,u2,y\n')
    assert read_text_file(path, "en").lines == ["The ink, it dries", "Next one"]


@settings(max_examples=150)
@given(
    st.sampled_from(["$", "$$", "{", "}", "\\cite{", "\\[", "\\begin{align}"]), st.integers(0, 3)
)
def test_a_fault_in_latex_stays_in_its_paragraph_and_is_not_silent(tmp_path, caplog, fault, place):
    words = ["It", "costs", "much", "money."]
    words.insert(place, fault)
    (path := tmp_path / "a.tex").write_text(f"{A}\n\n{' '.join(words)}\n\n{B} $x$\n")
    caplog.clear()
    lines = read_text_file(path, "en").lines
    assert (lines[0], lines[-1]) == (A, B)
    assert "money" in " ".join(lines) or warnings(caplog)


def test_long_messages_and_short_ones_keep_all_their_words(write):
    long = "".join(f"3/14/24, 9:0{n} AM - Pat: {A}\n" + f"{B}\n" * 12 for n in range(2))
    assert read_text_file(write("a.txt", long), "en").lines == [A, *[B] * 12] * 2
    short = "[9:00 AM] good morning\n[9:01 AM] thank you\n[9:02 AM] bye\n"
    assert read_sentences(write("b.txt", short), ENGLISH) == ["good morning", "thank you", "bye"]


def test_a_slide_show_with_an_equation(write):
    with zipfile.ZipFile(io.BytesIO(pptx())) as deck:
        parts = {name: deck.read(name) for name in deck.namelist()}
    types, slide = "[Content_Types].xml", "ppt/slides/slide1.xml"
    parts[types] = parts[types].replace(b"presentation.main", b"slideshow.main")
    shape = re.search("<p:sp>.*</p:sp>", parts[slide].decode())[0]
    newer = shape.replace("</a:p>", "<m:oMath><m:r><m:t>x</m:t></m:r></m:oMath></a:p>")
    both = f'<c:AlternateContent xmlns:c="c" xmlns:m="m"><c:Choice>{newer}</c:Choice><c:Fallback>{shape}</c:Fallback></c:AlternateContent>'
    parts[slide] = parts[slide].decode().replace(shape, both)
    assert read_text_file(write("show.ppsx", zipped(**parts)), "en").lines == [A, B]


OUTLOOK = f"From: Sam\nSent: Monday\n\n{B}\n".encode()


@pytest.mark.parametrize(
    ("headers", "body", "expected"),
    [
        ("Content-Type: text/plain; charset=ISO-8859-1", b"It doesn\x92t dry.", ["It doesn’t dry."]),
        ("Content-Type: text/plain; charset=ISO-2022-JP", b"\x1b$B-!F|K\\\x1b(B", ["①日本"]),
        ("Content-Type: text/plain; format=flowed; delsp=yes", b"A photocon \nductor  \ndrum. \n-- \nPat", ["A photoconductor drum."]),
        ("Content-Type: text/plain; format=flowed", b"A new \ndrum.\n\n> Is \n> it?", ["A new drum."]),
        ("Subject: a log", b"\x1b[32mIt dries.\x1b[0m\0", ["It dries."]),
        ("Subject: =?utf-8?b?RndkOiBjYWbDqQ==?=", OUTLOOK, [B]),
    ],
)  # fmt: skip
def test_mail_as_programs_write_it(write, headers, body, expected):
    path = write("a.eml", f"From: pat@example.org\n{headers}\n\n".encode() + body)
    assert read_text_file(path, None).lines == expected


def test_mailmans_archive(write):
    start = "From pat at example.org  Mon Mar  3 09:12:00 2025\nFrom: pat at example.org (Pat)\nSubject: ink"
    path = write("2025-March.txt", f"{start}\n\n{A}\n-- \nPat\n\n{start}\n\n{B}\n")
    assert read_text_file(path, "en").lines == [A, B]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (r"It is \SIrange{1}{2}{\meter} wide.", "it is one to two meter wide"),
        (r"A \foreignlanguage{german}{Walze} turns.", "a walze turns"),
        (r"See \hyperref[sec:a]{this part}, \nameref{sec:b} \citeauthor*{doe} \crefrange{a}{b}.", "see this part"),
        (r"\pair{ink}{paper} and Sch{\"o}{\ss}e", "ink paper and schöße"),
        (r"\newcommand{\excite}{thrill}We \excite{} them.", "we thrill them"),
    ],
)  # fmt: skip
def test_latex_commands_keep_their_words_apart_and_their_keys_out(write, caplog, source, said):
    assert read_sentences(write("a.tex", source), ENGLISH) == [said]
    assert not warnings(caplog)
