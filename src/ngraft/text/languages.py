"""Language codes."""

from babel import Locale

from ngraft.errors import NgraftError

AUTO = "auto"  # for a decoder to detect
ALIASES = {"nb": "no", "iw": "he", "in": "id", "jw": "jv"}
WITHOUT_TWO_LETTERS = ("yue", "haw")  # Whisper knows them
COUNTRY_CODES = {"cz": "cs", "cn": "zh", "jp": "ja", "dk": "da", "gr": "el", "ua": "uk", "us": "en"}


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
