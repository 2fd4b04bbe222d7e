import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ngraft.config.resolve import resolve
from ngraft.corpus.characters import tally
from ngraft.corpus.duplicates import NearDuplicates
from ngraft.corpus.filters import Filter
from ngraft.corpus.language import LanguageIdentifier
from ngraft.corpus.overlap import HeldOutText
from ngraft.corpus.scoring import Scorer
from ngraft.corpus.seed import Seed, check_fits_base, hold_out
from ngraft.corpus.selection import select
from ngraft.errors import NgraftError
from ngraft.lm.train import train
from ngraft.sources.page import Page, Paragraph, read_pages, write_pages
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import Orthography
from ngraft.text.scripts import length_in_words

ENGLISH = "The printer sets the type by hand and then covers it with ink."
CZECH = "Tiskař sází písmena ručně a potom je pokryje černou barvou."
HINDI = "यह पुस्तक बहुत अच्छी है और इसे सभी लोगों को पढ़ना चाहिए।"
CHINESE = "在电子表格中选择需要设置格式的单元格，然后打开对话框并且输入名称。" * 10
SCRIPTS = {"en": "LATIN", "cs": "LATIN", "hi": "DEVANAGARI", "zh": "CJK"}


def filtered(texts, language="en", recipe="default", seed=ENGLISH, **changes):
    config = {"name": "n", "language": language, "seed": __file__, "base_model": __file__}
    rules = resolve(
        {**config, "recipe": recipe, "filter": changes, "search": {"engine": "none"}}
    ).filter
    normalizer = Normalizer(language)
    page = Page("u", "s", paragraphs=[Paragraph(t, list(normalizer.sentences(t))) for t in texts])
    base = train(["the the the the of of and and"] * 20 + ["vellum serif kerning"], 1)
    seed = train(normalizer.sentences(seed))
    [page] = Scorer(LanguageIdentifier(language), seed, base, rules.unigram_scoring).score([page])
    return Filter(rules, language, SCRIPTS[language]).apply(page)


@pytest.mark.parametrize("text", [CZECH, CZECH.replace(" ", "\n")])
def test_any_single_string_gets_a_label(text):
    assert LanguageIdentifier("cs").identify(text)[0] == "cs"


def test_a_short_line_follows_the_text_around_it():
    assert "de facto standard" in filtered([ENGLISH, "De facto standard", ENGLISH]).sentences
    assert filtered([CZECH, "It is on", CZECH]).dropped == "other language"


@pytest.mark.parametrize(("language", "own"), [("hi", HINDI), ("cs", CZECH), ("zh", CHINESE)])
def test_a_partly_translated_page_keeps_its_translated_part(language, own):
    page = filtered([ENGLISH, own, ENGLISH, "Click the button", ENGLISH], language)
    assert page.sentences == list(Normalizer(language).sentences(own))


def test_a_lone_name_is_a_fragment_however_many_words_it_is_spoken_as():
    page = filtered([CZECH, "Shift+F10", "HEX2BIN", "Černá barva"], "cs")
    assert page.sentences[1:] == ["černá barva"]


def test_japanese_is_not_chinese():
    assert filtered(["表の中でセルを選択してから、書式の設定を開いてください。"], "zh").dropped


@pytest.mark.parametrize(
    ("text", "options", "reason"),
    [
        (CZECH, {}, "other language"),
        (ENGLISH, {"language_threshold": 1}, "other language"),
        (ENGLISH.replace("ink", "ïnk"), {"language_rule": "none"}, "letters that the seed lacks"),
        ("in 1234567", {"language_rule": "none"}, "mostly digits"),
        (
            "Birds hear a very nice noise in their nests.",
            {"max_perplexity": 10},
            "perplexity too high",
        ),
        (ENGLISH, {"max_perplexity": 10, "language_threshold": 0.5}, None),
    ],
)
def test_the_thesis_rules_each_give_their_reason(text, options, reason):
    assert filtered([text], recipe="thesis", **options).dropped == reason


def test_the_mandarin_rule_wants_seventy_percent_han():
    texts = ["打开电子表格文件 abc", "打开表格 spreadsheet"]
    page = filtered(texts, "zh", "thesis", language_rule="none")
    assert page.sentences == ["打 开 电 子 表 格 文 件 abc"]


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"unigram_documents": True}, []),
        (
            {"unigram_documents": True, "unigram_threshold": -0.1},
            ["the of the and the of", "the vellum serif"],
        ),
        ({"unigram_paragraphs": True}, ["the vellum serif"]),
        ({"unigram_paragraphs": True, "unigram_statistic": "average"}, []),
        ({"unigram_paragraphs": True, "unigram_window": 1}, ["vellum", "serif"]),
    ],
)
def test_the_unigram_filter_keeps_what_scores_below_its_threshold(options, kept):
    rules = {"language_rule": "none", "min_words": 1, "unigram_threshold": -2, **options}
    assert filtered(["the of the and the of", "the vellum serif"], **rules).sentences == kept


def page(url, *sentences):
    return Page(url, "site", paragraphs=[Paragraph("", list(sentences))])


def random_lines(seed, words, count=20):
    rng = random.Random(seed)
    return [" ".join(rng.choices(words, k=20)) for _ in range(count)]


@pytest.mark.parametrize("block_bytes", [100, 1 << 20])
def test_relevant_pages_form_the_first_tier(monkeypatch, block_bytes):
    monkeypatch.setattr("ngraft.lm.tokens.BLOCK_BYTES", block_bytes)
    pages = [page(f"other{n}", *random_lines(n, "stuvwxyz" + "0123456789")) for n in range(3)]
    pages.append(page("relevant", *random_lines(9, "abcdefgh")))
    corpus = select([pages], ["a b c d"], HeldOutText([]), [0.01, 0.02, 1], True)
    assert corpus.sources[0] == ("relevant", 20)
    assert corpus.tier_ends == [20, 80]


def test_repeated_sentences_and_near_copies_count_once():
    words = [f"w{number}" for number in range(500)]
    lines = random_lines(1, words)
    pages = [
        page("a", *lines),
        page("b", *(f"{line} again" for line in lines)),
        page("c", lines[0], *random_lines(2, words)),
    ]
    corpus = select([pages], lines, HeldOutText([]), [1], True)
    assert [p.dropped for p in corpus.pages] == [None, "duplicate", None]
    assert len([*corpus.sentences()]) == 40


def test_held_out_sentences_are_removed_and_a_page_that_is_mostly_them_is_dropped():
    held = HeldOutText(["a b c d e f g h", "i j k l m", "n o p q r", "short one"])
    own = random_lines(1, "stuvwxyz", 3)
    pages = [
        page("quotes", "so a b c d e f g h", "j k l m n o p q", "short one", *own),
        page("copy", "a b c d e f g h i j k l m", "the end"),
    ]
    corpus = select([pages], own, held, [1], False)
    assert [*corpus.sentences()] == ["short one", *own]
    assert corpus.overlapping_sentences == 3
    assert corpus.pages[0].dropped == "overlaps the dev or test text"


@pytest.mark.parametrize("before", range(5))
def test_a_held_out_sentence_is_found_at_any_place_in_a_longer_one(before):
    held = HeldOutText(["a b c d e f g h"])
    assert held.overlaps("x " * before + "a b c d e f g h")
    assert not held.overlaps("x " * before + "a b c d e f g x")


def test_pages_are_stored_whole_even_with_a_lone_surrogate(tmp_path):
    pages = [page("a", CZECH, "two\u2028lines"), page("b", "half \ud83d"), page("c", HINDI)]
    write_pages(path := tmp_path / "pages.jsonl.gz", pages, "extract")
    assert list(read_pages(path)) == [pages[0], page("b", "half ?"), pages[2]]


def test_the_end_of_the_seed_is_held_out_unless_it_is_too_little():
    lines = random_lines(1, "abc", 30)
    assert hold_out(lines, 0.33) == (lines[:20], lines[20:])
    assert hold_out(lines[:9], 0.33) == (lines[:9], [])


def test_a_chinese_base_fits_a_chinese_seed_despite_its_many_latin_names():
    names = [f"name{letter}{other}" for letter in "abcdef" for other in "abcdef"]
    base = Normalizer("zh", Orthography.of([*"电子表格的单元", *names], "zh"))
    check_fits_base(Seed(["电 子 表 格"]), "seed.txt", base)
    with pytest.raises(NgraftError, match="cyrillic"):
        check_fits_base(Seed(["таблица"]), "seed.txt", base)


def test_an_english_index_is_not_czech_for_its_numbers():
    entries = ["Nottingham, 256", "Plymouth, 219", "Scotland, 139", "Pennsylvania, 220"] * 5
    assert filtered(entries, "cs").dropped == "other language"


def test_copies_are_noticed_after_the_table_has_grown():
    pages, near = [np.arange(200, dtype=np.int32) + 200 * n for n in range(300)], NearDuplicates()
    assert not any(map(near.is_copy, pages))
    assert all(near.is_copy(page[20:]) for page in pages)
    assert not near.is_copy(np.concatenate(pages[:3]))


@given(st.lists(st.text("a1 ٣\t\xa0語のก.²"), max_size=4))
def test_characters_are_counted_as_python_counts_them(texts):
    for text, counts in zip(texts, tally(texts), strict=True):
        assert counts.spaced_words + counts.unspaced / 2 == length_in_words(text)
        kinds = " ".__eq__, str.isdecimal, str.isalnum, "語".__eq__
        assert counts[:4] == tuple(sum(map(kind, text)) for kind in kinds)
