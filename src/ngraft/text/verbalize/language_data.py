"""A language's words for written forms, from its data file and the user's additions."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import msgspec
import yaml

from ngraft.errors import NgraftError

FOLDER = Path(__file__).with_name("words")
Forms = list[str]  # of a noun, by the count: one, then few if the language has that, then many


def _default(*items: str) -> Any:
    return msgspec.field(default_factory=lambda: list(items))


class Section(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Numbers(Section, frozen=True):
    source: Literal["num2words", "rbnf"] = "num2words"  # which is asked first
    point: str | None = None
    minus: str | None = None
    range: str | None = None  # "10-20"
    versions: bool = False  # "1.2.3" is read with the word for the point
    decades: bool = False  # "1980s"
    percent_first: bool = False  # "%5"
    phone_groups: bool = False  # a phone number is read in its groups, not by digits
    scale_link: str = ""  # between "millions" and a unit
    zero: list[str] = []  # other names of the digit
    other_points: list[str] = []  # other names of the point
    double: str | None = None  # may stand for the first of two equal digits
    hundred_and: str | None = None  # may follow "hundred"
    indefinite: str | None = None  # may stand for the "one" of "one hundred"


class Years(Section, frozen=True):
    in_pairs: bool = False
    after: list[str] = []  # after these words, it is a year
    counted: str = "(?!)"  # else, before a word that matches this, it is a count
    digits_before: list[str] = []
    ordinal_before: dict[str, str] = {}  # noun: ending
    nouns: dict[str, tuple[str, str]] = {}  # abbreviation: the noun, and its locative
    locative_after: list[str] = []


class EndingRule(Section, frozen=True):
    ending: str
    after: list[str] = []
    before: str = ""  # a pattern


class Ordinals(Section, frozen=True):
    suffixes: dict[str, str] = {}  # as written: the ending of the form to say
    irregular: dict[str, str] = {}
    cardinal_below: dict[str, int] = {}  # after a smaller number, the suffix inflects a cardinal
    stem_ends_at: str | None = None  # the written suffix replaces the word's end from this letter
    dot: bool = False  # "3." before a word in lower case
    dot_after: list[str] = []  # and after these, before any word
    endings: list[EndingRule] = []
    words: dict[int, str] = {}  # where neither library has ordinals
    shortened: dict[str, str] = {}  # how an ordinal starts, and how people start it
    inflections: dict[str, dict[str, str]] = {}


class Dates(Section, frozen=True):
    day_first: list[str] = _default("{day} {month} {year}")
    month_first: list[str] = []
    without_year: list[str] = []
    day_ending: str = ""
    day_inflects: bool = False  # the rules of `ordinals.endings` come first
    first_is_ordinal: bool = False
    year: str | None = None
    year_suffixes: list[str] = []
    other_names: dict[str, int] = {}
    also_words: list[str] = []  # months that need a capital or a year


class Times(Section, frozen=True):
    whole: list[str] = _default("{hour}")
    early: list[str] = []  # with under ten minutes
    other: list[str] = _default("{hour} {minute}")
    seconds: str = "{hours} {minutes} {seconds}"
    separators: list[str] = []
    suffixes: list[str] = []
    periods: dict[str, str] = {}


class Fractions(Section, frozen=True):
    names: dict[int, Forms] = {}
    ordinal: Forms = []  # for other denominators, around their ordinal
    ordinal_endings: Forms = _default("")
    feminine: bool = False
    mixed: str = "{whole} {fraction}"
    half: str | None = None


class Roman(Section, frozen=True):
    not_alone: list[str] = []  # these are also words or abbreviations
    rulers: list[str] = []
    ruler: str = "{cardinal}"
    ruler_ending: str = ""
    ordinal_up_to: int = 99
    counted: list[str] = []
    ordinal_before: dict[str, str] = {}


class LanguageData(Section, frozen=True):
    """The words and rules with which one language's written forms are verbalised."""

    numbers: Numbers = Numbers()
    years: Years = Years()
    ordinals: Ordinals = Ordinals()
    dates: Dates = Dates()
    times: Times = Times()
    fractions: Fractions = Fractions()
    roman: Roman = Roman()
    feminine: list[str] = []  # units, currencies and singular nouns
    neuter: list[str] = []
    currency_signs: dict[str, str] = {}
    currencies: dict[str, tuple[Forms, Forms]] = {}
    scales: dict[str, int] = {}  # abbreviation: power of ten
    money_scales: dict[str, int] = {}
    units: dict[str, str | Forms] = {}
    not_units: list[str] = []
    abbreviations: dict[str, str | list[str]] = {}
    may_end_sentence: list[str] = []
    before_number: dict[str, str] = {}
    symbols: dict[str, str] = {}
    addresses: dict[str, str] = {}
    equivalents: list[list[str]] = []
    spellings: dict[str, str] = {}  # patterns, each with the other country's form


def _extended(old: Any, new: Any, lists_add: bool = True) -> Any:
    """Merge `new` settings into `old` ones.

    Tables and lists of words grow. A table's entry, like any single value, is replaced.
    """
    if isinstance(old, dict) and isinstance(new, Mapping):
        table = not old.keys() <= SECTION_KEYS
        return old | {k: _extended(old.get(k), v, not table) for k, v in new.items()}
    return [*new, *old] if lists_add and isinstance(old, list) and isinstance(new, list) else new


SECTION_KEYS = {key for section in Section.__subclasses__() for key in section.__struct_fields__}


def read_language_data(language: str, additions: Mapping[str, Any] | None = None) -> LanguageData:
    data: dict[str, Any] = {}
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    for path in (FOLDER / "common.yaml", FOLDER / f"{language}.yaml"):
        if path.exists():
            data = _extended(data, yaml.load(path.read_bytes(), loader))
    try:
        document = msgspec.json.encode(_extended(data, additions or {}))  # makes all keys text
        return msgspec.json.decode(document, type=LanguageData)
    except (msgspec.ValidationError, TypeError) as error:
        raise NgraftError(
            f"The added words do not fit: {error}. Follow the form of {FOLDER / 'en.yaml'}."
        ) from None
