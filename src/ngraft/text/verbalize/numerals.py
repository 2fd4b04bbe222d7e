"""Words for numbers in one language. Nothing here falls back to English."""

import re
from contextlib import suppress
from functools import lru_cache

from babel import Locale, UnknownLocaleError
from babel.numbers import get_decimal_symbol
from num2words import CONVERTER_CLASSES, num2words
from unicode_rbnf import FormatPurpose, RbnfEngine

from ngraft.text.verbalize.language_data import Forms, LanguageData

MAX_CARDINAL_DIGITS = 12
MAX_SPELLED_DIGITS = 20
GROUPED = re.compile(r"[1-9]\d{0,2}(?:([,. '])\d{3})(?:\1\d{3})*|\d{1,2}(?:,\d\d)+,\d{3}")


class Unspeakable(ValueError):
    """There are no words for this number in the language."""


def _plain(words: str) -> str:
    if not words or any(map(str.isdigit, words)):
        raise Unspeakable
    return words.replace("-", " ").replace(",", "").replace("\xad", "").replace("〇", "零")


class Numerals:
    """Spells out numbers, with num2words and Unicode's rule-based number formats (RBNF)."""

    def __init__(self, language: str, data: LanguageData) -> None:
        self.language = language
        self.data = data
        supported = language in RbnfEngine.get_supported_languages()
        self._rbnf = RbnfEngine.for_language(language) if supported else None
        self.locale: Locale | None = None
        with suppress(UnknownLocaleError, ValueError):
            self.locale = Locale.parse(language)
        self.decimal_mark = get_decimal_symbol(self.locale) if self.locale else "."
        self.say = lru_cache(1 << 14)(self._say)
        self.forms = lru_cache(1 << 12)(self._forms)

    def _forms(self, value: int, kind: str) -> dict[str, str]:
        """Unicode's forms of the number, by names such as `feminine`; the usual one is under ""."""
        with suppress(Exception):  # a missing form is reported by many kinds of exception
            formatted = self._rbnf.format_number(value, FormatPurpose[kind.upper()])  # type: ignore[union-attr]
            prefix = f"spellout-{kind}-"
            named = {
                k.removeprefix(prefix): _plain(v) for k, v in formatted.text_by_ruleset.items()
            }
            return {"": named.get("masculine") or _plain(formatted.text), **named}
        return {}

    def _say(self, value: int, kind: str = "cardinal") -> str:
        """The number in words, as the given `kind`: cardinal, ordinal or year."""
        if self.data.numbers.source == "rbnf":
            with suppress(Exception):  # one set of rules is quicker than all of them
                return _plain(self._rbnf.format_number(value, None, [f"spellout-{kind}"]).text)  # type: ignore[union-attr]
            if forms := self.forms(value, kind):
                return forms[""]
        with suppress(Exception):
            if self.language in CONVERTER_CLASSES:
                return _plain(num2words(value, lang=self.language, to=kind))
        if not (forms := self.forms(value, kind)):
            raise Unspeakable
        return forms[""]

    def digits(self, digits: str) -> str:
        """The words for the digits, one by one."""
        if len(digits) > MAX_SPELLED_DIGITS:
            raise Unspeakable
        return " ".join(self.say(int(digit)) for digit in digits)

    def cardinal(self, digits: str, gender: str | None = None) -> str:
        """The cardinal in words, agreeing with the `gender` of the noun that it counts, if any.

        A very long number, or one with a leading zero, is read digit by digit.
        """
        if len(digits) > MAX_CARDINAL_DIGITS or (int(digits[0]) == 0 and len(digits) > 1):
            return self.digits(digits)
        value = int(digits)
        agreeing = gender and value % 10 in (1, 2) and self.forms(value, "cardinal").get(gender)
        return agreeing or self.say(value)

    def _listed_ordinal(self, value: int, ending: str) -> str:
        """An ordinal put together from the words that the language's data lists."""
        ordinals = self.data.ordinals
        words = list[str]()
        changes = ordinals.inflections.get(ending, {})
        while value or not words:
            part = max(listed for listed in ordinals.words if listed <= value)
            if value >= 2 * part > 0:
                raise Unspeakable
            word = ordinals.words[part]
            value = value - part
            words.append(word[:-1] + changes.get(word[-1], word[-1]))
        return " ".join(words)

    def ending_in(self, value: int, kind: str, ending: str) -> str | None:
        """The form of the number that has this ending, if there is one."""
        forms = self.forms(value, kind)
        # Russian's third is the one ordinal with soft endings.
        soft = ending.replace("о", "е").replace("ы", "и")
        fitting = (form for end in (ending, soft) for form in forms.values() if form.endswith(end))
        return next(fitting, None)

    def ordinal(self, value: int, ending: str = "") -> str:
        """The ordinal in words, in the form that has this ending if there is one."""
        if value >= 10**MAX_CARDINAL_DIGITS:
            raise Unspeakable
        if self.data.ordinals.words:
            return self._listed_ordinal(value, ending)
        kinds = ("ordinal", "cardinal") if ending else ("ordinal",)
        fitting = (self.ending_in(value, kind, ending) for kind in kinds)
        form = next(filter(None, fitting), None) or self.say(value, "ordinal")
        for start, short in self.data.ordinals.shortened.items():
            form = short + form.removeprefix(start) if form.startswith(start) else form
        return form

    def point(self) -> str:
        """The word for the decimal mark."""
        stock = getattr(CONVERTER_CLASSES.get(self.language), "pointword", "")
        if not (word := self.data.numbers.point or (stock if stock.isalpha() else "")):
            raise Unspeakable
        return word

    def minus(self) -> str:
        return self.data.numbers.minus or self.say(-1).removesuffix(self.say(1)).strip()

    def split(self, number: str) -> tuple[str, str] | None:
        """The digits before and after the decimal mark, if this is one well-formed number."""
        for mark in (self.decimal_mark, "."):
            whole, _, fraction = number.partition(mark)
            well_formed = not whole or whole.isdecimal() or GROUPED.fullmatch(whole)
            if well_formed and (not fraction or fraction.isdecimal()):
                return re.sub(r"\D", "", whole), fraction
        return None

    def decimal(self, whole: str, fraction: str, gender: str | None = None) -> str:
        if not fraction:
            return self.cardinal(whole, gender)
        return f"{whole and self.cardinal(whole)} {self.point()} {self.digits(fraction)}".strip()

    def plural(self, count: float) -> str:
        """Unicode's category of the count: one, few, many, other."""
        return str(self.locale.plural_form(count)) if self.locale else "other"

    def counted(self, forms: Forms, count: float) -> str:
        """The form of a noun that agrees with the count."""
        return forms[{"one": 0, "few": len(forms) // 2}.get(self.plural(count), -1)]

    def gender(self, *names: str) -> str:
        if any(name.lower() in map(str.lower, self.data.feminine) for name in names):
            return "feminine"
        return "neuter" if any(name in self.data.neuter for name in names) else "masculine"

    def other_pointed_readings(self, usual: str) -> list[str]:
        """The other ways to say a decimal or a version: "two dot oh", "point five"."""
        numbers = self.data.numbers
        if not numbers.other_points:
            return []
        zero, point = self.say(0), self.point()
        ways = [usual, usual.removeprefix(f"{zero} ")]
        ways += [way.replace(zero, name) for way in ways for name in numbers.zero]
        ways += [way.replace(point, name) for way in ways for name in numbers.other_points]
        return [way for way in dict.fromkeys(ways) if way != usual]

    def other_readings(self, digits: str) -> list[str]:
        """The other ways in which people say a whole number; scoring accepts any of them."""
        numbers = self.data.numbers
        value = int(digits)
        usual = self.cardinal(digits)
        ways = [*self.forms(value, "cardinal").values()] if len(digits) <= 6 else []
        if numbers.hundred_and and len(digits) <= MAX_CARDINAL_DIGITS:
            ways.append(_plain(num2words(value, lang=self.language)))
        if value >= 100:
            first, _, rest = usual.partition(" ")
            if numbers.indefinite and first == self.say(1) and rest:
                ways += [f"{numbers.indefinite} {r.partition(' ')[2]}" for r in (usual, ways[-1])]
        if value >= 10:
            ways.append(self.digits(digits))
        if numbers.double and re.search(r"(\d)\1", digits):
            ways.append(re.sub(r"\b(\w+) \1\b", rf"{numbers.double} \1", self.digits(digits)))
        if self.data.years.in_pairs and 100 < value < 10_000:
            high, low = divmod(value, 100)
            ends = [self.say(low)] if low > 9 else [f"{z} {self.say(low)}" for z in numbers.zero]
            ways += [f"{self.say(high)} {end}" for end in ends if low]
            ways.append(self.say(value, "year"))
        zero = self.say(0)
        with_zero = [way for way in (usual, *ways) if zero in way]
        return ways + [way.replace(zero, name) for way in with_zero for name in numbers.zero]
