"""Finding the written forms of a text, and the ways to say each."""

import json
import re
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from ngraft.text.verbalize.amounts import VULGAR, Amounts
from ngraft.text.verbalize.calendar import Calendar
from ngraft.text.verbalize.forms import LONGEST_WORD, Form, Reading, any_of, word_after
from ngraft.text.verbalize.language_data import read_language_data
from ngraft.text.verbalize.numerals import Numerals, Unspeakable
from ngraft.text.verbalize.ordinals import OrdinalForms, is_dot_ordinal

DOMAINS = "com|org|net|gov|edu|io|ai|info|dev|app|eu|uk|de|fr|es|cz|ru|cn"
ADDRESS = re.compile(
    rf"(?<![\w.@/-])(?:https?://)?(?P<said>(?:[\w.+-]{{1,64}}@)?(?:[a-zA-Z][\w-]{{0,62}}\.){{1,8}}(?:{DOMAINS})\b"
    r"(?:/[\w./-]*\w)?)/?"
)
HAS_ADDRESS = re.compile(rf"\.(?:{DOMAINS})\b")
LEADING_DOT = re.compile(r"(?<![^\s(\"“])\.(?=(?:[A-Z]{2,5}|[a-z]{2,12}|Net)\b)")  # .NET, .env
FIRST_DIGIT = re.compile(rf"[\d{VULGAR}]")
PLAIN_NUMBER = re.compile(r"(0|[1-9]\d{0,2})(?:[,.):]?\s*$|[,)] \D| ([^\W\d_]+))")
OPENING = "\"'([{«„“‘¿¡"
LONGEST_LEAD = 6  # "-US$ " before a number's first digit


def _spaced(abbreviation: str) -> str:
    """A pattern that takes "z. B." and "z.B.", and either case of the first letter."""
    first = abbreviation[0]
    rest = re.escape(abbreviation[1:]).replace(r"\ ", " ?")
    return (f"[{first}{first.upper()}]" if first.islower() else re.escape(first)) + rest


def _key(abbreviation: str) -> str:
    return abbreviation.lower().replace(" ", "")


def _read(form: Form, matches: Iterable[re.Match[str] | None]) -> Iterator[Reading]:
    """The readings of those matches that the form can verbalise."""
    for match in filter(None, matches):
        with suppress(Unspeakable):
            if ways := form.read(match):
                yield Reading(*match.span(), ways)


class Verbalizer:
    """Finds the numbers, abbreviations, symbols and addresses of a text, and verbalises them.

    With `every_way`, a reading also lists the unusual verbalisations, which scoring accepts.
    """

    def __init__(self, language: str, additions: Mapping[str, Any], every_way: bool) -> None:
        self.data = data = read_language_data(language, additions)
        self.numerals = numerals = Numerals(language, data)
        amounts = Amounts(numerals, every_way)
        ordinals = OrdinalForms(numerals)
        calendar = Calendar(numerals, amounts)
        self._numbers = [*calendar.forms, ordinals.phone, *ordinals.forms, amounts.form]
        self._led = [ordinals.phone, amounts.form]  # may start before their first digit
        signs = [*data.currency_signs, *"-−(+.%"]
        self._lead = re.compile(rf"(?:{any_of(signs)}| ){{1,4}}$")
        self._lead_ends = {sign[-1] for sign in signs}
        self._span = calendar.span
        self._roman = ordinals.roman
        self._month_names = {
            name.lower() for name in (*calendar.months.values(), *calendar.abbreviated)
        }
        self._every_way = every_way
        names = (*amounts.names, *self._month_names, *data.times.periods, *data.times.separators)
        self._meaningful = {word.lower() for name in names for word in re.findall(r"\w+", name)[:1]}
        self._abbreviations = {
            _key(k): [v] if isinstance(v, str) else v for k, v in data.abbreviations.items()
        }
        self._first_parts = {re.split(r"(?<=\.)| ", name)[0].lower() for name in data.abbreviations}
        self._parts = {p.lower() for name in data.abbreviations for p in re.findall(r"\w+", name)}
        self._last_parts = tuple(name[1:-1] or name[0] for name in data.abbreviations)
        listed = "|".join(map(_spaced, sorted(data.abbreviations, key=len, reverse=True))) or "(?!)"
        self._abbreviation = re.compile(rf"(?<![\w.'-])(?:{listed})(?:(?<=\.)|(?!\w))")
        undotted = [name for name in data.abbreviations if "." not in name.split()[0]]
        self._undotted = re.compile(any_of(undotted))
        months = calendar.abbreviated.items() if data.dates.month_first else ()
        self._prefixes = {name + dot: month for name, month in months for dot in (".", "")}
        self._prefixes |= {_key(short): word for short, word in data.before_number.items()}
        self._continuing = {*map(_key, data.scales), *self._abbreviations} - {
            *map(_key, data.may_end_sentence)
        }
        days = numerals.locale.days["format"]["wide"].values() if numerals.locale else ()
        self._dates = {*map(str.lower, days), *self._month_names}
        symbols = any_of(data.symbols.keys() - {"#"})
        self._symbol = Form(
            re.compile(rf"(?<!\w)[A-Z]{{1,3}}&[A-Z]{{1,3}}(?!\w)|(?<=\b[A-G])#|{symbols}"),
            self._spoken_symbol,
        )
        # Most sentences have nothing to read, which one quick scan for these characters shows.
        self._symbol_marks = frozenset(symbol[0] for symbol in data.symbols)
        digits = "".join(chr(code) for code in range(0x2000) if chr(code).isdecimal())
        marks = re.escape("".join(self._symbol_marks))
        self._marks = re.compile(
            rf"[{digits}{VULGAR}{marks}.IVXL](?<!\w[IVXL])(?<!\d\d)(?!(?<=[IVXL])[a-df-z'])"
        )

    def dot_continues(self, text: str, dot: int, before: str, word: str, following: str) -> bool:
        """Whether the full stop at `dot`, after `before` and `word`, belongs to a written form."""
        if word.isdecimal():
            in_date = len(word) <= 2 and (
                following.isdecimal() or following.lower() in self._month_names
            )
            return (
                self.data.ordinals.dot
                and len(word) <= 3
                and (in_date or is_dot_ordinal(self.data, before, following))
            )
        key = _key(f"{word}.")
        if key in self._continuing or (key in self._prefixes and following[:1].isdecimal()):
            return True
        if key.lstrip("0123456789:") in self.data.times.periods:  # "9 a.m. Monday"
            return following.lower() in self._dates or (following.isupper() and len(following) > 1)
        if word.rpartition(".")[2].lower() not in self._parts:
            return False
        for match in self._abbreviation.finditer(text, max(dot - 12, 0), dot + 12):
            if match.start() <= dot < match.end():
                return dot + 1 < match.end() or _key(match[0]) in self._continuing
        return False

    def _number_at(self, text: str, digit: int, done: int) -> Reading:
        """Read the number whose first digit is at `digit`, starting no earlier than `done`."""
        led = digit > done and not self._lead_ends.isdisjoint(text[max(digit - 2, 0) : digit])
        if not (led or self._every_way) and (plain := PLAIN_NUMBER.match(text, digit)):
            before = text[max(digit - LONGEST_WORD, 0) : digit].rstrip(" .").rpartition(" ")[2]
            if self._meaningful.isdisjoint(((plain[2] or "").lower(), before.lower())):
                with suppress(Unspeakable):  # by far the commonest case
                    return Reading(digit, plain.end(1), [self.numerals.say(int(plain[1]))])
        lead = self._lead.search(text, max(digit - LONGEST_LEAD, done), digit) if led else None
        for at in range(lead.start() if lead else digit, digit + 1):
            for form in self._led if at < digit else self._numbers:
                if (match := form.pattern.match(text, at)) and match.end() > digit:
                    try:
                        if ways := form.read(match):
                            return Reading(at, match.end(), ways)
                    except Unspeakable:
                        if form is self._numbers[-1]:
                            return Reading(at, match.end(), [])
        return Reading(digit, digit + 1, [])

    def _numbers_in(self, text: str) -> Iterator[Reading]:
        done = 0
        while digit := FIRST_DIGIT.search(text, done):
            reading = self._number_at(text, digit.start(), done)
            yield reading
            done = reading.stop

    def _address(self, match: re.Match[str]) -> list[str]:
        names = self.data.addresses
        parts = re.split(r"([./@_-])", match["said"])
        words = " ".join(names.get(part.lower(), part) for part in parts)
        return [self.spoken(words, self._numbers_in(words))]

    def _abbreviated(self, match: re.Match[str], known: Container[str]) -> list[str]:
        ways = self._abbreviations[_key(match[0])]
        letters = match[0].replace(".", " ").strip()
        if len(ways) > 1 and match[0][0].isupper() and not word_after(match)[:1].isupper():
            ways = ways[::-1]  # "St." is a saint only before a name
        spelt_so = len(letters) > 1 and letters.lower() in known
        return [letters, *ways] if spelt_so else [*ways, letters]

    def _spoken_symbol(self, match: re.Match[str]) -> list[str]:
        symbols = self.data.symbols
        parts = list(match[0]) if "&" in match[0] else [match[0]]  # "R&D" is spelt out
        return [" ".join(symbols.get(part, part) for part in parts)]

    def _prefix_of(self, text: str, number: int) -> Iterator[Reading]:
        """The reading of an abbreviation, such as "No.", just before the number at this offset."""
        stop = number - 1 if text[number - 1 : number] == " " else number
        start = text.rfind(" ", max(stop - LONGEST_WORD, 0), stop) + 1
        if start < stop and stop - start <= LONGEST_WORD:
            written = text[start:stop].lstrip(OPENING)
            written = written if written.lower() in self._prefixes else written[-1:].strip(".")
            if word := self._prefixes.get(written.lower()):
                yield Reading(stop - len(written), stop, [word, written])

    def _first_part_before(self, text: str, dot: int) -> str:
        """The word that ends with the full stop at `dot`, if it can start an abbreviation."""
        word = text[max(dot - LONGEST_WORD, 0) : dot + 1].rpartition(" ")[2].lstrip(OPENING)
        return word if word.lower() in self._first_parts else ""

    def _abbreviations_in(self, text: str, dots: list[int], known: Container[str]) -> list[Reading]:
        starts = [match.start() for match in self._undotted.finditer(text)]
        for dot in dots:
            if word := self._first_part_before(text, dot):
                starts.append(dot + 1 - len(word))
        matches = [self._abbreviation.match(text, start) for start in starts] if starts else ()
        return [Reading(*m.span(), self._abbreviated(m, known)) for m in matches if m]

    def readings(self, text: str, known: Container[str] = ()) -> list[Reading]:
        """The text's written forms with their verbalisations, in order.

        An abbreviation that is among the `known` words is said as it stands.
        """
        inner = text.rstrip().removesuffix(".")
        if not (
            self._marks.search(inner)
            or (inner.endswith(self._last_parts) and self._first_part_before(text, len(inner)))
            or self._undotted.search(text)
        ):
            return []
        marks = [mark.start() for mark in self._marks.finditer(text)]
        dots = [at for at in marks if text[at] == "."]
        abbreviations = self._abbreviations_in(text, dots, known)
        candidates: list[Reading] = []
        if dots and dots[0] < len(text) - 2 and HAS_ADDRESS.search(text):
            candidates += _read(Form(ADDRESS, self._address), ADDRESS.finditer(text))
        if dot := self.data.addresses.get("."):
            leading = (at for at in dots if LEADING_DOT.match(text, at))
            candidates += (Reading(at, at + 1, [dot, ""]) for at in leading)
        if len(dots) == len(marks) and not candidates and len(abbreviations) < 2:
            return abbreviations
        numbers = list(self._numbers_in(text))
        candidates += numbers
        if len(numbers) > 1:
            candidates += _read(
                self._span, (self._span.pattern.match(text, n.stop) for n in numbers)
            )
        candidates += (
            prefix for number in numbers for prefix in self._prefix_of(text, number.start)
        )
        candidates += abbreviations
        if letters := [at for at in marks if text[at] in "IVXL"]:
            candidates += _read(
                self._roman, (self._roman.pattern.match(text, at) for at in letters)
            )
        if not self._symbol_marks.isdisjoint(map(text.__getitem__, marks)):
            candidates += _read(self._symbol, self._symbol.pattern.finditer(text))
        if len(candidates) == len(numbers):
            return numbers
        taken = bytearray(len(text))
        kept = []
        for reading in candidates:  # where two overlap, the earlier kind wins
            if not any(taken[reading.start : reading.stop]):
                taken[reading.start : reading.stop] = b"\1" * (reading.stop - reading.start)
                kept.append(reading)
        return sorted(kept)

    @staticmethod
    def spoken(text: str, readings: Iterable[Reading]) -> str:
        """The text with each form said in its usual way. One with no way stays as it is."""
        parts = []
        done = 0
        for start, stop, ways in readings:
            parts += [text[done:start], ways[0] if ways else text[start:stop]]
            done = stop
        return " ".join([*parts, text[done:]])


@lru_cache
def _cached(language: str, additions: str, every_way: bool) -> Verbalizer:
    return Verbalizer(language, json.loads(additions), every_way)


def verbalizer(
    language: str, additions: Mapping[str, Any] | None = None, every_way: bool = False
) -> Verbalizer:
    """The language's `Verbalizer`, built once for each set of arguments."""
    return _cached(language, json.dumps(additions or {}), every_way)
