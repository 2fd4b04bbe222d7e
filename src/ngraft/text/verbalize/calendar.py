"""Verbalising dates, years and times of day. Month names and date order are Unicode CLDR's."""

import re

from ngraft.text.verbalize.amounts import Amounts
from ngraft.text.verbalize.forms import ALONE, NOT_IN_WORD, Form, any_of, word_before
from ngraft.text.verbalize.numerals import Numerals
from ngraft.text.verbalize.ordinals import ending_by_context

DAY = r"(?:3[01]|[12]\d|0?[1-9])"
YEAR = r"[12]\d{3}"
ENDS = r"(?![\d/]|[-.,:]\d)"


class Calendar:
    """Builds `forms` for dates and times, and `span` for the dash between two times."""

    def __init__(self, numerals: Numerals, amounts: Amounts) -> None:
        self._numerals = numerals
        self._amounts = amounts
        self._data = numerals.data
        locale = numerals.locale
        dates = numerals.data.dates
        times = numerals.data.times
        self.months: dict[int, str] = dict(locale.months["format"]["wide"]) if locale else {}
        short = locale.months["format"]["abbreviated"].items() if locale else ()
        names = {
            name.rstrip("."): n for n, name in (*short, *self.months.items())
        } | dates.other_names
        self._numbers = {name.lower(): n for name, n in names.items() if name.isalpha()}
        wide = {name.lower() for name in self.months.values()}
        self.abbreviated = {k: self.months[n] for k, n in self._numbers.items() if k not in wide}
        self._month_leads = bool(locale and locale.date_formats["short"].pattern.startswith("M"))
        day_mark = rf"(?:\.|{any_of(self._data.ordinals.suffixes)})?"
        year_mark = rf"(?: ?(?:{any_of(dates.year_suffixes)}){NOT_IN_WORD})?"
        month = rf"(?P<name>(?i:{any_of(self._numbers)})){NOT_IN_WORD}"
        period = rf" ?(?P<period>(?i:{any_of(times.periods)})){NOT_IN_WORD}"
        suffix = rf" ?(?:{any_of(times.suffixes)}){NOT_IN_WORD}"
        separator = rf" ?(?:{any_of(times.separators)}) ?"
        hour = rf"{ALONE}(?P<hour>2[0-4]|[01]?\d)"
        sixty = r"[0-5]\d"
        years = self._data.years
        day = rf"(?P<day>{DAY}){day_mark}"
        year = rf"(?P<year>{YEAR})"
        day_and_month = rf"(?P<a>{DAY})(/|-|\. ?)(?P<b>{DAY})\2"
        some_year = rf"(?P<year>{YEAR}|(?<=/)\d\d|(?<=\d\d\.\d\d\.)\d\d)"
        # "14.30" is a time only with a word that says so.
        dot = rf"\.(?={sixty}(?:{suffix}|{period.replace('?P<period>', '?:')}))"
        minutes = rf"(?P<minute>{sixty})(?::(?P<second>{sixty}))?(?![\d:]|\.\d)"
        patterns = {
            rf"{ALONE}{year}([-/])(?P<a>\d\d)\2(?P<b>\d\d){ENDS}": self._iso,
            rf"{ALONE}{day_and_month}{some_year}{ENDS}{year_mark}": self._numeric,
            rf"{ALONE}{day}[ -]{month}(?:\.?,?[ -]{year}(?!\d){year_mark})?": self._day_first,
            rf"(?<=[ .]){day}(?:,? {year})?(?<!\.){ENDS}(?![\w%])": self._month_first,
            rf"{hour}(?::|{separator}|{dot}){minutes}(?:{period}|{suffix})?": self._time,
            rf"{hour}{period}": self._time,
            rf"{year} ?(?P<noun>{any_of([*years.ordinal_before, *years.nouns])})(?!\w)": self._year,
        }
        self.forms = [Form(re.compile(pattern), read) for pattern, read in patterns.items()]
        link = self._data.numbers.range
        between = r"(?:(?<=\d[ap]m)|(?<=\d [ap]m)|(?<=:\d\d)) ?[-–] ?(?=\d)"
        self.span = Form(re.compile(between), lambda _: [link, ""] if link else None)

    def _spoken_year(self, year: str) -> str:
        numerals = self._numerals
        template = self._data.dates.year
        if template:
            return template.format(ordinal=numerals.ordinal(int(year), self._data.dates.day_ending))
        in_pairs = self._data.years.in_pairs and len(year) == 4
        return numerals.say(int(year), "year") if in_pairs else numerals.cardinal(year)

    def _date(self, match: re.Match[str], day: int, month: int, month_leads: bool) -> list[str]:
        """The ways to say a date, or none if the day or the month is out of range."""
        numerals = self._numerals
        dates = self._data.dates
        year = match["year"]
        if month not in self.months or not 1 <= day <= 31:
            return []
        if not year and dates.without_year:
            templates = dates.without_year
        elif month_leads:
            templates = dates.month_first + dates.day_first
        else:
            templates = dates.day_first + dates.month_first
        in_context = dates.day_inflects and ending_by_context(self._data, word_before(match), "")
        ending = in_context or dates.day_ending
        needs = "".join(templates)
        day_is_ordinal = day == 1 and dates.first_is_ordinal
        parts = {
            "day": numerals.ordinal(1) if day_is_ordinal else numerals.say(day),
            "ordinal": "{ordinal}" in needs and numerals.ordinal(day, ending),
            "month": self.months[month],
            "month_ordinal": "{month_ordinal}" in needs and numerals.ordinal(month, ending),
            "year": self._spoken_year(year) if year else "",
            "year_digits": numerals.digits(year or ""),
        }
        ways = [template.format(**parts) for template in templates]
        before = word_before(match).lower()
        return [way.removeprefix(f"{before} ") if before else way for way in ways]  # "the 5 May"

    def _iso(self, match: re.Match[str]) -> list[str]:
        return self._date(match, int(match["b"]), int(match["a"]), self._month_leads)

    def _numeric(self, match: re.Match[str]) -> list[str]:
        """The ways to say a date in digits, in the language's order and then in the other.

        An order that gives no valid date is left out. Dots put the day first.
        """
        a = int(match["a"])
        b = int(match["b"])
        orders = [self._date(match, b, a, self._month_leads), self._date(match, a, b, False)]
        first, second = orders if self._month_leads and "." not in match[2] else orders[::-1]
        return first + second

    def _month_named(self, name: str, year: str | None) -> int:
        """The month's number; 0 if this is no month, or may be another word and has no year."""
        doubtful = name in self._data.dates.also_words or name in self.abbreviated
        return 0 if doubtful and not year else self._numbers.get(name.lower(), 0)

    def _day_first(self, match: re.Match[str]) -> list[str]:
        month = self._month_named(match["name"], match["year"])
        return self._date(match, int(match["day"]), month, False)

    def _month_first(self, match: re.Match[str]) -> list[str]:
        """The ways to say the day and year of "May 5, 2020". The month is outside the match."""
        month = self._month_named(word_before(match), match["year"])
        if not (month and self._data.dates.month_first):
            return []
        name = f"{self.months[month]} "
        ways = self._date(match, int(match["day"]), month, True)
        month_first_ways = ways[: len(self._data.dates.month_first)]
        return [way.removeprefix(name) for way in month_first_ways]

    def _year(self, match: re.Match[str]) -> list[str]:
        years = self._data.years
        noun = match["noun"]
        if noun in years.nouns:
            noun = years.nouns[noun][word_before(match).lower() in years.locative_after]
        return [f"{self._numerals.ordinal(int(match['year']), years.ordinal_before[noun])} {noun}"]

    def _time(self, match: re.Match[str]) -> list[str]:
        groups = match.groupdict()
        times = self._data.times
        numerals = self._numerals
        hour = int(groups["hour"])
        minute = int(groups.get("minute") or 0)
        period = times.periods.get((groups["period"] or "").lower(), "")
        if groups.get("second"):
            templates = [times.seconds]
        elif not minute:
            templates = ["{hour}", *times.whole] if period else times.whole
        elif minute < 10 and times.early:
            templates = times.early
        else:
            templates = times.other
        parts = {"hour": numerals.cardinal(str(hour), "masculine"), "minute": numerals.say(minute)}
        counts = {"hour": hour, "minute": minute, "second": int(groups.get("second") or 0)}
        for name, count in counts.items():
            if any(f"{{{name}s}}" in template for template in templates):
                parts[f"{name}s"] = self._amounts.with_unit(count, f"duration-{name}")
        periods = dict.fromkeys([period, period.replace(" ", "")])
        return [
            f"{template.format(**parts)} {spoken_period}"
            for spoken_period in periods
            for template in templates
        ]
