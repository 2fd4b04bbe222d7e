"""Language codes."""

from dataclasses import dataclass

from babel import Locale

from ngraft.errors import NgraftError

AUTO = "auto"  # for a decoder to detect
ALIASES = {"nb": "no", "iw": "he", "in": "id", "jw": "jv"}
WITHOUT_TWO_LETTERS = ("yue", "haw")  # Whisper knows them
COUNTRY_CODES = {"cz": "cs", "cn": "zh", "jp": "ja", "dk": "da", "gr": "el", "ua": "uk", "us": "en"}
CHINESE = ("zh", "yue")
CHINESE_SCRIPTS = {
    **dict.fromkeys(("hans", "cn", "sg", "my"), "t2s"),
    **dict.fromkeys(("hant", "tw", "hk", "mo"), "s2t"),
}


def language_code(given: str) -> str:
    """The ISO 639-1 code for forms such as `EN`, `en-US` or `zh_CN`."""
    code = given.strip().lower().replace("_", "-").partition("-")[0]
    code = ALIASES.get(code, code)
    names = Locale("en").languages
    known = {
        key: name for key, name in names.items() if len(key) == 2 or key in WITHOUT_TWO_LETTERS
    }
    if code in known:
        return code
    named = (key for key, name in known.items() if name.lower() == code)
    meant = COUNTRY_CODES.get(code) or next(named, None)
    remedy = f"Did you mean {meant}?" if meant else "Use a code such as en, cs, hi or zh."
    raise NgraftError(f"The language {given!r} is not an ISO 639-1 code. {remedy}")


@dataclass(frozen=True)
class LanguageChoice:
    """What a decoder is told of the language."""

    code: str  # or AUTO
    candidates: tuple[str, ...] = ()  # among which it is detected; by default all
    script: str | None = None  # OpenCC's conversion to the Chinese script that is asked for

    @classmethod
    def of(cls, *tags: str) -> "LanguageChoice":
        """Read `auto`, a tag such as `zh-CN`, or several tags to choose among."""
        if any(tag.lower() == AUTO for tag in tags):
            return cls(AUTO)
        codes = tuple(dict.fromkeys(map(language_code, tags)))
        chinese = (tag for tag in tags if language_code(tag) in CHINESE)
        subtags = (part for tag in chinese for part in tag.lower().replace("_", "-").split("-"))
        script = next(filter(None, map(CHINESE_SCRIPTS.get, subtags)), None)
        return cls(AUTO, codes, script) if codes[1:] else cls(codes[0], (), script)
