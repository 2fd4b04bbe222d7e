import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.documents import docx, pdf
from support.server import as_page

from ngraft import extract_text
from ngraft.text.formats.account import Unreadable
from ngraft.text.formats.documents import extract

SCRIPT = "<html><script>" + "var a = 1;\n" * 2000 + "</script>"


@pytest.mark.parametrize(
    ("text", "encoding", "label", "language"),
    [
        ("žlutý kůň", "cp1250", "text/html; charset=iso-8859-1", "cs"),
        ("Šťastný žlutý kůň", "iso8859_2", "text/html; charset=iso-8859-2", "cs"),
        ("žlutý kůň", "cp1250", "text/html; charset=windows-1250", None),
        ("žlutý kůň", "utf-8", "text/html; charset=windows-1250", "cs"),
        ("žlutý kůň", "utf-16", "text/html; charset=utf-8", "cs"),
        ("打开电子表格并选择单元格", "gbk", "text/html", "zh"),
        ("朱镕基的文件", "gbk", "text/html; charset=gb2312", "zh"),
        ("“quoted” café", "cp1252", "text/html; charset=latin1", "en"),
        ("Открой таблицу", "koi8_r", "text/html; charset=koi8-r", "en"),
    ],
)
def test_pages_give_their_true_letters(text, encoding, label, language):
    assert extract(f"{SCRIPT}<p>{text}</p>".encode(encoding), label, language) == [text]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1250"])
def test_a_damaged_byte_in_a_labelled_page_costs_one_letter(encoding):
    page = "<p>žlutý kůň</p><p>x@y</p><p>žlutý kůň</p>".encode(encoding).replace(b"@", b"\x81")
    assert extract(page, f"text/html; charset={encoding}", "cs")[::2] == ["žlutý kůň"] * 2


def test_a_meta_label_is_used_when_the_header_has_none():
    page = "<html><meta charset='iso-8859-9'><p>ışık</p>".encode("cp1254")
    assert extract(page, "text/html") == ["ışık"]


def test_main_text_leaves_out_menus_and_code():
    page = as_page("Ink is <b>mixed</b>\nby hand.", "</p><pre>x = 1</pre><p>Paper is damp.")
    assert extract(page.encode()) == ["Ink is mixed by hand.", "Paper is damp."]


def test_the_tag_list_takes_nested_elements_once():
    page = b"<html><p>One <span>two</span></p><div>no</div><span>three</span>"
    assert extract(page, tags=["p", "span"]) == ["One two", "three"]


@pytest.mark.parametrize(
    ("data", "label", "reason"),
    [
        (b"<html>" + b"<div>" * 50_000 + b"</div>" * 50_000, "", "nested too deeply"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "text/html", "unsupported file type"),
        (b"abc", "image/png", "unsupported file type"),
        (pdf("text")[:60], "", "damaged or encrypted PDF"),
        (docx("text")[:40], "", "damaged document"),
    ],
    ids=range(5),
)
def test_bad_documents_have_a_reason(data, label, reason):
    with pytest.raises(Unreadable, match=reason):
        extract(data, label)


@given(st.binary(max_size=200), st.sampled_from([b"", b"<html><p>", b"WEBVTT\n", b"PK\x03\x04"]))
def test_any_bytes_give_paragraphs_or_a_reason(data, start):
    try:
        assert all(isinstance(paragraph, str) and paragraph for paragraph in extract(start + data))
    except Unreadable as reason:
        assert str(reason)


@pytest.mark.parametrize("depth", range(6))
def test_a_list_of_sentences_is_text_and_a_list_of_links_is_not(depth):
    body = (
        f"<p>{'The printer sets the type by hand. ' * 9}</p>"
        "<ul> <li>Clean the rollers first.</li> <li>Add ink.</li></ul>"
        "<ul><li><a href=/>Back to the start.</a></li><li><a href=/a>About us.</a></li></ul>"
    )
    page = f"<html><body>{'<div>' * depth}{body}".encode()
    assert extract(page, "text/html")[1:] == ["Clean the rollers first.", "Add ink."]


def test_a_page_with_a_huge_list_is_read_within_the_time_limit(write):
    items = "<li>The printer sets the type by hand. <a href=/>More</a></li>" * 20_000
    assert len(extract_text(write("page.html", f"<html><body><ul>{items}</ul>"))) == 20_000


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("<a href=a>北京</a>是<b>中</b>国<i>的</i> <b>首都</b>。", "北京是中国的 首都。"),
        (
            "Il va <b>là</b> <i>à</i> pied, <b>я</b> &eacute;<b>t</b>&#233;",
            "Il va là à pied, я été",
        ),
        ("<ruby>東京<rp>(</rp><rt>とうきょう</rt><rp>)</rp></ruby>です", "東京です"),
        (
            "The 2<sup>nd</sup> room<sup>3</sup> has 9 m<sup>2</sup>.<sup><a href=#a>a</a></sup>",
            "The 2nd room has 9 m².",
        ),
    ],
)
def test_no_character_is_lost_and_none_is_added(body, text):
    assert extract(as_page(body).encode()) == [text]


def test_broken_words_are_joined_and_running_heads_removed():
    first = [
        "Press Handbook",
        "Before you start the job, it is a well-",
        "known rule to clean and also re-",
        "Page 1",
    ]
    second = ["Press Handbook", "place every roller that has dry ink on it.", "Page 2"]
    assert extract(pdf(*first, more_pages=[second])) == [
        "Before you start the job, it is a well-known rule to clean and also replace every roller "
        "that has dry ink on it."
    ]


def test_a_news_page_gives_its_article_alone():
    story = [
        f"Paragraph {n} of the story tells how the presses ran through the night." for n in "abcd"
    ]
    beside = "<p>This long sentence stands beside the story and belongs to something else.</p>"
    page = (
        '<html><head><meta property="og:type" content="article"></head><body><div class="story">'
        f'<p>{"</p><p>".join(story)}</p><div class="newsletter">{beside}</div></div>'
        f'<div id="comments">{beside * 9}</div></body></html>'
    )
    assert extract(page.encode(), "text/html") == story
