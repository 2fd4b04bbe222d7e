from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ngraft import NgraftError, normalize
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.verbalize.language_data import FOLDER
from ngraft.text.verbalize.verbalizer import Verbalizer, verbalizer

LANGUAGES = sorted(path.stem for path in FOLDER.glob("??.yaml"))
SAID = {
    "en": {
        "on 1999-12-31 or Jan. 2, 2005": "on december thirty first nineteen ninety nine or january second two thousand five",
        "on 14/7/1989, or the 4 July": "on the fourteenth of july nineteen eighty nine or the fourth of july",
        "you may 5 times": "you may five times",
        "from 9am-5:30 p.m.": "from nine a m to five thirty p m",
        "add 3/4 or 1¼ lbs, 24/7": "add three quarters or one and one quarter pounds twenty four seven",
        "a 5-mg dose at 2 mg/kg": "a five milligram dose at two milligrams per kilogram",
        "€1.5bn and 1,500 of 1500 users": "one point five billion euros and one thousand five hundred of one thousand five hundred users",
        "dial (212) 555-0100, not 500-1000": "dial two one two five five five zero one zero zero not five hundred to one thousand",
        "Louis XIV, Part IV and an IV drip": "louis the fourteenth part four and an iv drip",
        "I told George I would": "i told george i would",
        "St. Paul on Main St. vs. R&D in C#": "saint paul on main street versus r and d in c sharp",
        "mail info@example.org": "mail info at example dot org",
    },
    "de": {
        "am 24.12.1990 um 1:05 Uhr": "am vierundzwanzigsten dezember neunzehnhundertneunzig um ein uhr fünf",
        "1 Mrd. € bzw. 1 h und 2/3": "eine milliarde euro beziehungsweise eine stunde und zwei drittel",
        "d.h. Karl V. hatte 1200 Pferde": "das heißt karl der fünfte hatte eintausendzweihundert pferde",
    },
    "cs": {
        "dne 1. 2. 2003 v 7:05": "dne prvního února dva tisíce tři v sedm nula pět",
        "např. 2 hod. a 3/4 z 5 mil. Kč": "například dvě hodiny a tři čtvrtiny z pět milionů korun",
    },
    "fr": {
        "le 01/05/2000 à 1h05": "le premier mai deux mille à une heure cinq",
        "Mme Roy, 2nde au XXe siècle, n° 3": "madame roy seconde au vingtième siècle numéro trois",
    },
    "es": {
        "el 2/3/2001, 1 hora y 21 km": "el dos de marzo de dos mil uno una hora y veintiún kilómetros",
        "la Sra. Paz, 4.ª, a 30 ºC con 2 M€": "la señora paz cuarta a treinta grados celsius con dos millones de euros",
    },
    "ru": {
        "9 мая 1945 г.": "девятого мая тысяча девятьсот сорок пятого года",
        "в XX веке 2 тыс. руб., т. е. 3-я часть": "в двадцатом веке две тысячи рублей то есть третья часть",
    },
    "zh": {"在2024-03-15的14:30": "在 二 零 二 四 年 三 月 十 五 日 的 十 四 点 三 十 分"},
}


@pytest.mark.parametrize(
    ("language", "written"), [(language, text) for language in SAID for text in SAID[language]]
)
def test_a_written_form_is_said(language, written):
    assert normalize(written, language) == [SAID[language][written]]


def test_an_abbreviation_ends_a_sentence_only_where_it_can():
    assert normalize("See No. 7, etc. No. It is Dr. Lee's.") == [
        "see number seven et cetera",
        "no",
        "it is doctor lee's",
    ]


def test_a_user_adds_words_and_keeps_the_stock_ones():
    words = {"units": {"gsm": ["gram per square metre", "grams per square metre"]}}
    normalizer = Normalizer("en", additions=words | {"roman": {"rulers": ["Zog"]}})
    assert " ".join(normalizer.words("80 gsm, 2 kg, Zog II, Henry V")) == (
        "eighty grams per square metre two kilograms zog the second henry the fifth"
    )
    with pytest.raises(NgraftError, match="unknown field `unit`"):
        Normalizer("en", additions={"unit": {}})


PIECES = [
    *"0123456789",
    *" .,:/-–+%$€½°º'()<&h",
    "12",
    "2024",
    "May ",
    " kg",
    "XIV",
    "st",
    "-й",
    "pm",
]


@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), st.sampled_from([*SAID, "yo"]))
def test_every_figure_is_said_or_reported(text, language):
    unspoken = Counter()
    words = Normalizer(language).sentence(text, unspoken)
    assert not [word for word in words if "º" in word or any(map(str.isdigit, word))]
    assert words or unspoken or not any(map(str.isdigit, text))
    usual, every = (verbalizer(language, every_way=flag).readings(text) for flag in (False, True))
    assert Verbalizer.spoken(text, usual).split() == Verbalizer.spoken(text, every).split()


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_data_file_loads_and_says_a_number(language):
    assert len(Normalizer(language).sentence("12", Counter())) > 0
