import unicodedata
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ngraft.text.normalize.normalizer import TOKEN, Normalizer, split_words
from ngraft.text.normalize.orthography import Orthography


def said(text, language="en", **options):
    return list(Normalizer(language, **options).sentences(text))


@pytest.mark.parametrize("space", ["\xa0", "\u202f", "\u3000", "\v"])
def test_any_space_separates_words(space):
    assert said(f"ink{space}tray") == ["ink tray"]


@pytest.mark.parametrize(
    ("language", "written", "spoken"),
    [
        ("hi", "किताब पढ़ो", "किताब पढ़ो"),
        ("fa", "می\u200cروم", "می\u200cروم"),
        ("hi", "क्\u200dष", "क्ष"),
        ("tr", "İZMİR IRMAK", "izmir ırmak"),
        ("cs", unicodedata.normalize("NFD", "Kůň"), "kůň"),
        ("en", "Don’t over\xadﬁll the well-known ＴＲＡＹ™", "don't overfill the well known tray"),
        ("en", "the <s> tag and <unk> token[12]", "the tag and token"),
        ("zh", "打开Calc文件", "打 开 calc 文 件"),
        ("hi", "25", "पच्चीस"),
        ("hi", "२५ और 5%", "पच्चीस और पाँच प्रतिशत"),
        ("hi", "21वीं सदी", "इक्कीसवीं सदी"),
        ("zh", "25", "二 十 五"),
        ("zh", "2020年有3.5%", "二 零 二 零 年 有 百 分 之 三 点 五"),
        ("de", "2,5", "zwei komma fünf"),
        ("de", "1.200", "eintausendzweihundert"),
        ("de", "Am 3. Mai", "am dritten mai"),
        ("en", "1,200", "one thousand two hundred"),
        ("en", "in 1984", "in nineteen eighty four"),
        ("en", "the 21st in the 1980s", "the twenty first in the nineteen eighties"),
        ("en", "$5", "five dollars"),
        ("en", "$5.20", "five dollars twenty cents"),
        ("en", "£1 or $0.01 or $2 million", "one pound or one cent or two million dollars"),
        ("en", "about 2.5% at 10:05", "about two point five percent at ten oh five"),
        ("en", "agent 007 at -3 degrees", "agent zero zero seven at minus three degrees"),
        ("cs", "Přijel 3. května domů", "přijel třetího května domů"),
        ("cs", "ve 21. století", "ve dvacátém prvním století"),
        ("cs", "stojí to 1 200 Kč nebo 3 €", "stojí to tisíc dvě stě korun nebo tři eura"),
        ("cs", "o 25 %", "o dvacet pět procent"),
        ("tr", "%5", "yüzde beş"),
    ],
)
def test_written_becomes_spoken(language, written, spoken):
    assert said(written, language) == [unicodedata.normalize("NFC", spoken)]


@pytest.mark.parametrize("language", ["en", "cs", "hi"])
@pytest.mark.parametrize("digits", [40, 400, 5000])
def test_long_runs_of_digits_drop_their_sentence(language, digits):
    assert said(f"First one! Then {'7' * digits} here! Last one!", language) == [
        "first one",
        "last one",
    ]


def test_numbers_never_fall_back_to_english():
    assert said("Mo ní 25 ìwé! Ó dára púpọ̀!", "yo") == [unicodedata.normalize("NFC", "ó dára púpọ̀")]


def test_abbreviations_and_initials_do_not_end_a_sentence():
    text = "Dr. J. Smith prints, e.g. books. So do I. Who else?"
    assert said(text) == ["doctor j smith prints for example books", "so do i", "who else"]


@pytest.mark.parametrize(
    "junk",
    [
        "for (i = 0; i < n) { x }",
        "See https://example.org/a for more",
        "Write to someone@example.org today",
        "Call os.path.join(a, b) now",
        'EXACT("Text1"; "Text2")',
        "dict.Add(key: str, item: any): bool",
        "Run it with --force",
        "It lives in /usr/local/bin",
        "Home | About | Contact",
        "Home › Docs › Printing",
        "Total 12.5 13.1 14,000 17 2019",
        "commit 3fa9c21b0d",
    ],
)
def test_code_addresses_menus_and_figures_are_no_sentences(junk):
    assert said(junk) == []


def test_a_heading_loses_its_section_number():
    assert said("15.2. Building a package") == said("B.1. Building a package")
    assert said("B.1. Building a package") == ["building a package"]


def test_prose_with_a_slash_or_dash_stays():
    assert said("Ink and/or paper - both cost money") == ["ink and or paper both cost money"]
    assert said("Print the page(s), then wait") == ["print the page s then wait"]


def test_replacement_rules_take_whole_terms_in_any_case():
    rules = {"PostgreSQL": "postgres q l", "C++": "c plus plus", "DB": "d b"}
    spoken = said("postgresql and C++ use a DB, not a DBA", replacements=rules)
    assert spoken == ["postgres q l and c plus plus use a d b not a dba"]


def test_text_takes_the_case_and_compounds_of_the_model():
    upper = Orthography.of(["<s>", "THE", "X-RAY"], "en")
    assert said("The x-ray ink-jet", orthography=upper) == ["THE X-RAY INK JET"]
    mixed = Orthography.of(["the", "London", "I"], "en")
    assert said("THE london i knew", orthography=mixed) == ["the London I knew"]


def test_unspaced_text_takes_the_models_words():
    words = Orthography.of(["打开", "电子表格", "电子"], "zh")
    assert said("打开新电子表格", "zh", orthography=words) == ["打开 新 电子表格"]


@settings(max_examples=400)
@given(
    st.text("0123456789 .,:%$€-sth年a२", max_size=14) | st.text(max_size=40),
    st.sampled_from(["en", "cs", "de", "hi", "zh", "tr", "fr", "yo"]),
)
def test_any_text_gives_clean_tokens(text, language):
    Normalizer(language).words(text)
    for sentence in said(text, language):
        assert sentence == " ".join(sentence.split())
        assert not any(character.isdecimal() for character in sentence)


@pytest.mark.parametrize(
    ("language", "vocabulary", "written", "spelt"),
    [
        (
            "de",
            "wir essen Essen morgen Morgen Haus",
            "Wir essen Essen am Morgen im Wald.",
            "wir essen Essen am Morgen im Wald",
        ),
        ("de", "wir essen Essen Haus", "WIR ESSEN IM HAUS", "wir essen im Haus"),
        ("ar", "ذهب الطالب", "ذَهَبَ الطَّالِبُ", "ذهب الطالب"),
        ("ar", "ذَهَبَ الطَّالِبُ", "ذهب الطالب", "ذَهَبَ الطَّالِبُ"),
        ("he", "שלום", "שָׁלוֹם", "שלום"),
        ("ru", "молоко ещё", "Молоко́ и вода́ еще", "молоко и вода ещё"),
        (
            "fr",
            "l' eau aujourd'hui",
            "L'eau qu'il boit aujourd'hui",
            "l' eau qu' il boit aujourd'hui",
        ),
        ("fr", "l'eau c'est", "L'air", "l'air"),
        ("it", "l acqua", "Dell'acqua", "dell acqua"),
        ("en", "it 's do n't", "It's here, don't go", "it 's here do n't go"),
        ("zh", "打 开 电 脑", "打開電腦", "打 开 电 脑"),
        ("zh", "打 開 電 腦", "打开电脑", "打 開 電 腦"),
        ("en", "mr smith", "Mr. Smith and Dr. Lee", "mr smith and doctor lee"),
        ("en", " ".join(f"w{n}" for n in range(600)), "Naïve café", "naive cafe"),
        ("cs", "pes kos", "Žlutý kůň", "žlutý kůň"),
    ],
    ids=lambda value: value[:12],
)
def test_text_is_spelt_as_the_model_spells(language, vocabulary, written, spelt):
    orthography = Orthography.of(vocabulary.split(), language)
    assert said(written, language, orthography=orthography) == [spelt]


def test_a_chinese_word_that_the_user_has_split_off_is_a_new_word_for_a_word_model():
    for known, words in (
        (["房", "地产", "市场化"], ["房地产", "市场化"]),
        (["房"], [*"房地产市场化"]),
    ):
        normalizer = Normalizer("zh", Orthography.of(known, "zh"))
        assert normalizer.transcript("房地产 市场化", Counter()) == words


@given(st.text("aZ9'- ._\né“ж中"))
def test_the_quick_ways_to_split_words_agree_with_the_full_pattern(text):
    assert split_words(text) == TOKEN.findall(text)
