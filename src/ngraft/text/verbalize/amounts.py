"""Verbalising numbers with their sign, fraction, scale, unit or currency."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from babel.numbers import get_currency_name

from ngraft.text.verbalize.forms import NOT_IN_WORD, Form, any_of, word_after, word_before
from ngraft.text.verbalize.numerals import MAX_CARDINAL_DIGITS, Numerals, Unspeakable

VULGAR = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
MAX_CHARACTERS = 60
POWERS = (3, 6, 9, 12)
YEARS = range(1100, 2100)
LARGE_COUNT = 100  # a noun after "millions" has this count's form


@dataclass(frozen=True)
class _Number:
    words: str
    count: float  # decides the form of its noun


class Amounts:
    """Builds `form`, which matches an amount and gives its verbalisations."""

    def __init__(self, numerals: Numerals, every_way: bool) -> None:
        self._every_way = every_way
        self._number = lru_cache(1 << 14)(self._read_number)
        self._numerals = numerals
        self._data = data = numerals.data
        locale = numerals.locale
        rules = data.numbers
        # Babel's functions take no list of units, and give no name without its number.
        self._cldr: Mapping[str, Any] = locale._data if locale else {}
        self._units = self._local_symbols() | data.units
        self._units = {k: v for k, v in self._units.items() if k not in data.not_units}
        self._nouns = {
            name.replace("{0}", "").strip().lower(): unit
            for unit in self._units.values()
            if isinstance(unit, str)
            for name in self._cldr.get("unit_patterns", {}).get(unit, {}).get("long", {}).values()
        }
        self._scale_names = {power: self._names_of_scale(power) for power in POWERS}
        written = {name: p for p, names in self._scale_names.items() for name in names.values()}
        self._scales = written | data.scales
        # A number that one of these follows is more than a plain count.
        self.names = [
            *self._units,
            *self._nouns,
            *self._scales,
            *data.currency_signs,
            *data.money_scales,
        ]
        signs = any_of(data.currency_signs)
        units = any_of(self._units)
        spaced = r"\d{1,3}(?: \d{3})+(?!\d)(?:,\d+)?|" if numerals.decimal_mark == "," else ""
        number = rf"{spaced}\d+(?:[.,]\d+)*|(?<![\w.])\.\d+"
        leading_signs = f"{signs}|%" if rules.percent_first else signs
        lead = rf"(?P<minus>(?<![^\s(])[-−])?(?:(?P<sign>{leading_signs}) ?)?"
        fraction = (
            rf"(?:(?P<whole>\d{{1,6}}) ?)?(?:(?P<vulgar>[{VULGAR}])"
            r"|(?<![\d/.,])(?P<over>\d{1,3})[/⁄](?P<under>\d{1,3})(?![\d/]|[.,]\d)(?i:ths?|rds?)?)"
        )
        upper_end = rf"(?<!\w-\d)(?P<dash>[-–])(?P<upto>{number})(?![-–]?\d)"
        # "$5M" has a scale; "5M" could be anything.
        money_scale = rf"(?P<money_scale>{any_of(data.money_scales)})"
        scale = (
            rf" ?(?P<scale>{any_of(self._scales)}){NOT_IN_WORD}"
            rf"| ?{money_scale}(?(sign){NOT_IN_WORD}|(?= ?(?:{signs})))"
        )
        unit = (
            rf"(?: {re.escape(rules.scale_link)}(?= ))?(?P<joint>[ -]?)"
            rf"(?:(?P<currency>{signs})(?! ?\d)|(?P<unit>{units}))(?:(?<!\w)|{NOT_IN_WORD})"
        )
        per = rf"/(?P<per>{units}|[^\W\d_]{{2,}}){NOT_IN_WORD}"
        head = rf"{fraction}|(?P<number>{number})(?:{upper_end})?"
        pattern = rf"{lead}(?:{head})(?:{scale})?(?(sign)|(?:{unit})?)(?:{per})?"
        self.form = Form(re.compile(pattern), self._read)

    def _local_symbols(self) -> dict[str, str]:
        """The language's own short forms of the listed units, such as кг."""
        patterns = self._cldr.get("unit_patterns", {})
        symbols = {}
        for unit in (u for u in self._data.units.values() if isinstance(u, str) and u in patterns):
            if (short := patterns[unit].get("short", {}).get("other", "")).startswith("{0}"):
                symbol = " ".join(short[3:].split())
                if symbol and not patterns[unit].get("long", {}).get("other", "").endswith(symbol):
                    symbols[symbol] = unit
        return symbols

    def _names_of_scale(self, power: int) -> dict[str, str]:
        """The names of a power of ten, such as "million", by plural category."""
        formats = self._cldr.get("compact_decimal_formats", {}).get("long", {})
        key = str(10**power)
        patterns = {plural: table[key].pattern for plural, table in formats.items() if key in table}
        return {
            plural: " ".join(pattern.split()[1:])
            for plural, pattern in patterns.items()
            if re.match(r"0\s", pattern)
        }

    def unit_pattern(self, unit: str | list[str], count: float) -> str:
        """The unit's name, with {} where the number goes."""
        if isinstance(unit, list):
            name = self._numerals.counted(unit, count)
            return name if "{}" in name else f"{{}} {name}"
        names = self._cldr.get("unit_patterns", {}).get(unit, {}).get("long", {})
        name = names.get(self._numerals.plural(count)) or names.get("other", "%")
        if "%" in name or "°" in name:
            raise Unspeakable
        return str(name).replace("{0}", " {} ")

    def with_unit(self, value: int, unit: str) -> str:
        words = self._numerals.cardinal(str(value), self._numerals.gender(unit))
        return self.unit_pattern(unit, value).format(words)

    def _currency(self, code: str, count: float) -> str:
        if code in self._data.currencies:
            return self._numerals.counted(self._data.currencies[code][0], count)
        locale = self._numerals.locale
        if not locale or (name := get_currency_name(code, count, locale)) == code:
            raise Unspeakable
        return name

    def _fraction(self, whole: str | None, over: int, under: int) -> _Number:
        numerals = self._numerals
        rules = self._data.fractions
        if not 0 < over < under or not (under in rules.names or rules.ordinal):  # "24/7", "50/50"
            parts = (
                numerals.cardinal(str(part)) for part in (whole, over, under) if part is not None
            )
            return _Number(" ".join(parts), 2)
        ordinal = under not in rules.names and numerals.ordinal(
            under, numerals.counted(rules.ordinal_endings, over)
        )
        name = numerals.counted(rules.names.get(under, rules.ordinal), over).format(ordinal)
        gender = "feminine" if rules.feminine else "masculine"
        words = f"{numerals.cardinal(str(over), gender)} {name}"
        if not whole:
            return _Number(words, 1)
        template = rules.half if (over, under) == (1, 2) and rules.half else rules.mixed
        return _Number(
            template.format(whole=numerals.cardinal(whole), fraction=words), int(whole) + 0.5
        )

    def _read_number(self, written: str, gender: str | None) -> _Number:
        numerals = self._numerals
        if len(written) > MAX_CHARACTERS:
            raise Unspeakable
        if parts := numerals.split(written):
            whole, fraction = parts
            count = float(f"0{whole}.{fraction}") if fraction else int(whole)
            return _Number(numerals.decimal(whole, fraction, gender), count)
        if "," in written:  # a list
            return _Number(" ".join(self._number(p, None).words for p in written.split(",")), 2)
        if not self._data.numbers.versions:  # or an address: there is no one way to say it
            raise Unspeakable
        parts_said = map(numerals.cardinal, filter(None, written.split(".")))
        return _Number(f" {numerals.point()} ".join(parts_said), 2)

    def _with_cents(self, written: str, code: str) -> list[str] | None:
        """The ways to say a sum in units and cents; None if it cannot be said so."""
        numerals = self._numerals
        parts = self._numerals.split(written)
        names = self._data.currencies.get(code, ([], []))[1]
        if not parts or not parts[1] or len(parts[0]) > MAX_CARDINAL_DIGITS:
            return None
        if len(parts[1]) < 2 or len(parts[1].rstrip("0")) > 2 or not names:
            return None
        whole = int(parts[0] or 0)
        cents = int(parts[1][:2])
        units = numerals.cardinal(str(whole), numerals.gender(code))
        large = f"{units} {self._currency(code, whole)}"
        hundredths = numerals.cardinal(str(cents), numerals.gender(names[0]))
        small = f"{hundredths} {numerals.counted(names, cents)}"
        if not (whole and cents):
            return [small if cents else large]
        joined = [f"{large} {self._data.symbols['&']} {small}"] if "&" in self._data.symbols else []
        return [f"{large} {small}", *joined, f"{large} {hundredths}", f"{units} {hundredths}"]

    def _is_year(self, written: str, match: re.Match[str]) -> bool:
        years = self._data.years
        if not (years.in_pairs and len(written) == 4 and written.isdecimal()):
            return False
        counts_noun = (
            re.match(years.counted, word_after(match)) and match.string[match.end()] == " "
        )
        return int(written) in YEARS and (
            not counts_noun or word_before(match).lower() in years.after
        )

    def _bare(self, written: str, match: re.Match[str]) -> list[str]:
        """The ways to say a number that has no unit, and so may be a year."""
        numerals = self._numerals
        by_digit_before = tuple(self._data.years.digits_before)
        if len(written) == 4 and word_after(match).startswith(by_digit_before):
            if written.isdecimal():
                return [numerals.digits(written)]
            return [self._number(written, None).words]
        plain = self._number(written, None).words
        if self._is_year(written, match):
            return [numerals.say(int(written), "year"), plain]
        return [plain]

    def _per(self, name: str) -> str:
        """The words for "/name", as in "km/h"."""
        link = self._cldr.get("compound_unit_patterns", {}).get("per", {}).get("long", {})
        link = link.get("compound", "").replace("{0}", "").replace("{1}", "").replace("/", "")
        if isinstance(unit := self._units.get(name), str):
            names = self._cldr.get("unit_patterns", {}).get(unit, {}).get("long", {})
            if "per" in names:
                return str(names["per"]).replace("{0}", "")
        return f"{link} {self.unit_pattern(unit, 1).format('') if unit else name}"

    def _head(self, match: re.Match[str], gender: str | None) -> tuple[list[str], float]:
        """The ways to say the number that the scale or unit follows, and its count."""
        if not (written := match["upto"] or match["number"]):
            vulgar = unicodedata.normalize("NFKD", match["vulgar"] or "").split("⁄")
            over, under = vulgar if match["vulgar"] else (match["over"], match["under"])
            fraction = self._fraction(match["whole"], int(over), int(under))
            return [fraction.words], fraction.count
        number = self._number(written, gender)
        ways = [number.words] if gender else self._bare(written, match)
        if self._every_way and written.isdecimal():
            ways += self._numerals.other_readings(written)
        elif self._every_way and "." in written:
            ways += self._numerals.other_pointed_readings(number.words)
            if all(map(str.isdecimal, parts := written.split("."))):  # "one one eight point five"
                with suppress(Unspeakable):
                    said = f" {self._numerals.point()} ".join(map(self._numerals.digits, parts))
                    ways += [said, *self._numerals.other_pointed_readings(said)]
        return ways, number.count

    def _with_symbol(self, ways: list[str], symbol: str, count: float) -> list[str]:
        as_written = [f"{ways[0]} {symbol}"] if symbol.isalpha() else []
        with suppress(Unspeakable):
            return [*map(self.unit_pattern(self._units[symbol], count).format, ways), *as_written]
        if not as_written:
            raise Unspeakable
        return as_written

    def _from_lower_end(self, ways: list[str], count: float, match: re.Match[str]) -> list[str]:
        """Put the lower end of a range before each way to say its upper end."""
        lower = self._number(match["number"], None)
        link = self._data.numbers.range
        has_unit = match["unit"] or match["sign"] or match["currency"]
        first = lower.words if has_unit else self._bare(match["number"], match)[0]
        is_range = link and (lower.count < count or match["dash"] == "–")
        return [
            f"{first} {word} {words}"
            for word in ([link, ""] if is_range else [""])
            for words in ways
        ]

    def _read(self, match: re.Match[str]) -> list[str]:
        numerals = self._numerals
        data = self._data
        sign = match["sign"] or match["currency"]
        code = data.currency_signs.get(sign)
        symbol = "%" if sign == "%" else match["unit"]
        power = self._scales.get(match["scale"]) or data.money_scales.get(match["money_scale"], 0)
        names = self._scale_names.get(power, {})
        unit = self._units.get(symbol) or self._nouns.get(word_after(match).lower(), "")
        noun = names.get("one") or code or str(unit)
        ways, count = self._head(match, numerals.gender(noun) if power or noun else None)
        upper_end = count
        if power:
            scale = names.get(numerals.plural(count)) or names.get("other") or match["scale"] or ""
            link = data.numbers.scale_link if (code or symbol) and power > 3 else ""
            ways = [f"{words} {scale} {link}" for words in ways]
            count = LARGE_COUNT
        if code:
            written = "" if power else match["upto"] or match["number"]
            in_cents = self._with_cents(written, code) if written else None
            ways = in_cents or [f"{words} {self._currency(code, count)}" for words in ways]
        elif symbol:
            ways = self._with_symbol(ways, symbol, 1 if match["joint"] == "-" else count)
        if match["upto"]:
            ways = self._from_lower_end(ways, upper_end, match)
        before = numerals.minus() if match["minus"] else ""
        after = self._per(match["per"]) if match["per"] else ""
        return [f"{before} {words} {after}" for words in ways]
