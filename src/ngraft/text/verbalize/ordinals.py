"""Verbalising ordinals, decades, Roman numerals and phone numbers."""

import re

from ngraft.text.verbalize.forms import NOT_IN_WORD, Form, any_of, word_after, word_before
from ngraft.text.verbalize.language_data import LanguageData
from ngraft.text.verbalize.numerals import Numerals

ROMAN = r"(?=[IVXL])(?:XL|L?X{0,3})(?:IX|IV|V?I{0,3})"
ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50}
PHONE = (
    r"(?<![\w.,/-])(?:(?P<plus>\+)\d{1,3}(?:[ .-]?\(?\d{1,5}\)?){2,6}"
    r"|(?:1[ -])?(?:\(\d{3}\) ?|\d{3}[-.])\d{3}[-.]\d{4}"
    r"|\d ?\(\d{3}\) ?\d{3}-\d\d-\d\d"
    r"|\d{3}-(?!\d\d00)\d{4}"  # unlike the range 500-1000
    r"|0\d{1,4}(?:[ /-]\d{2,8}){1,5}|0\d(?:\.\d\d){4})(?![\d%]|[.,-]\d)"
)
PHONE_DIGITS = range(7, 16)


def ending_by_context(data: LanguageData, before: str, after: str) -> str:
    """The ending that an ordinal takes between these two words; "" if no rule fits."""
    fitting = (
        rule.ending
        for rule in data.ordinals.endings
        if (not rule.after or before.lower() in rule.after) and re.search(rule.before, after)
    )
    return next(fitting, "")


def is_dot_ordinal(data: LanguageData, before: str, after: str) -> bool:
    """Whether "<before> 3. <after>" holds an ordinal rather than the end of a sentence."""
    return data.ordinals.dot and (after[:1].islower() or before.lower() in data.ordinals.dot_after)


def _roman_value(numeral: str) -> int:
    values = [ROMAN_VALUES[letter] for letter in numeral]
    return sum(
        -v if v < following else v for v, following in zip(values, [*values[1:], 0], strict=True)
    )


class OrdinalForms:
    """Builds `forms` for ordinals and decades, and the forms `roman` and `phone`."""

    def __init__(self, numerals: Numerals) -> None:
        self._numerals = numerals
        self._data = numerals.data
        ordinals = self._data.ordinals
        suffix = rf"(?P<suffix>{any_of(ordinals.suffixes)})"
        self.phone = Form(re.compile(PHONE), self._phone)
        self.forms = [
            Form(
                re.compile(rf"(?:{any_of(ordinals.irregular)})(?!\w)"),
                lambda m: [ordinals.irregular[m[0]]],
            ),
            Form(
                re.compile(
                    rf"(?P<number>\d{{1,3}}(?:,\d{{3}}){{1,3}}|\d{{1,12}}){suffix}(?![^\W\d])"
                ),
                self._suffixed,
            ),
        ]
        if ordinals.dot:
            self.forms.append(Form(re.compile(r"\d{1,3}(?=\. )"), self._dotted))
        if self._data.numbers.decades:
            self.forms.append(Form(re.compile(r"(?<!\w)(?:[12]\d)?\d0'?s(?![\w/])"), self._decade))
        self.roman = Form(
            re.compile(
                rf"(?<![\w'&/.-])(?P<numeral>{ROMAN}){suffix}?{NOT_IN_WORD}(?![&/-]\w|\.\w)"
            ),
            self._roman,
        )

    def _suffixed(self, match: re.Match[str]) -> list[str]:
        ordinals = self._data.ordinals
        suffix = match["suffix"]
        value = int(match["number"].replace(",", ""))
        ending = ordinals.suffixes[suffix]
        if value < ordinals.cardinal_below.get(suffix, 0) and (
            form := self._numerals.ending_in(value, "cardinal", ending)
        ):
            return [form]
        word = self._numerals.ordinal(value, ending)
        if ordinals.stem_ends_at and ordinals.stem_ends_at in word[-3:]:
            word = word[: word.rindex(ordinals.stem_ends_at)] + suffix
        return [word, *self._numerals.forms(value, "ordinal").values()]

    def _dotted(self, match: re.Match[str]) -> list[str] | None:
        before = word_before(match)
        after = word_after(match)
        if not is_dot_ordinal(self._data, before, after):
            return None
        value = int(match[0])
        endings = (rule.ending for rule in self._data.ordinals.endings)
        usual = self._numerals.ordinal(value, ending_by_context(self._data, before, after))
        return [usual, *(self._numerals.ordinal(value, ending) for ending in ("", *endings))]

    def _decade(self, match: re.Match[str]) -> list[str]:
        value = int(match[0].rstrip("'s"))
        words = self._numerals.say(value, "year" if value > 1000 else "cardinal")
        return [words[:-1] + "ies" if words.endswith("ty") else words + "s"]

    def _roman(self, match: re.Match[str]) -> list[str] | None:
        numerals = self._numerals
        roman = self._data.roman
        numeral = match["numeral"]
        before = word_before(match)
        after = word_after(match)
        value = _roman_value(numeral)
        adjacent = (
            match.string[max(match.start() - 2, 0) : match.start()] != ". "
            or before.lower() == "vol"
        )
        if not (roman.rulers or roman.counted):
            return None
        if match["suffix"]:  # "XIXe", unlike the French words "Le" and "Les"
            if len(numeral) == 1 and (numeral, match["suffix"]) != ("I", "er"):
                return None
            return [numerals.ordinal(value, self._data.ordinals.suffixes[match["suffix"]])]
        # "Then Henry I went home" is rare; "I told Henry I would" is not.
        pronoun = numeral == "I" and after.islower() and match.string[match.end()] == " "
        initial = (
            len(numeral) == 1
            and match.string.startswith(". ", match.end())
            and numerals.language == "en"
        )
        if before in roman.rulers and adjacent and not pronoun and not initial:
            ordinal = numerals.ordinal(value, roman.ruler_ending)
            template = roman.ruler if value <= roman.ordinal_up_to else "{cardinal}"
            return [
                template.format(ordinal=ordinal, cardinal=numerals.say(value)),
                numerals.say(value),
            ]
        if after in roman.ordinal_before and not pronoun:
            return [numerals.ordinal(value, roman.ordinal_before[after])]
        counted = adjacent and before.lower() in roman.counted and numeral != "L"
        if counted and not (pronoun and before.islower()):
            return [numerals.say(value)]
        plain = len(numeral) > 1 and value < 40 and numeral not in roman.not_alone
        return [numerals.say(value), numeral] if plain else None

    def _phone(self, match: re.Match[str]) -> list[str] | None:
        numerals = self._numerals
        groups = re.findall(r"\d+", match[0])
        if len("".join(groups)) not in PHONE_DIGITS:
            return None
        plus = self._data.symbols.get("+", "") if match["plus"] else ""
        by_digit = " ".join(map(numerals.digits, groups))
        ways = [by_digit, *(by_digit.replace(numerals.say(0), z) for z in self._data.numbers.zero)]
        if self._data.numbers.phone_groups and max(map(len, groups)) <= 3:
            ways.insert(0, " ".join(map(numerals.cardinal, groups)))
        return [f"{plus} {way}" for way in ways]
