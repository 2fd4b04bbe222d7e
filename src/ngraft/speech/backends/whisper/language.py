"""Telling when speech is in another language than the one asked for."""

from collections.abc import Collection, Mapping

from ngraft.errors import NgraftError

# Whisper tells English from the rest at once. Among the rest it often errs on a few seconds.
MIN_SECONDS = 1.0
NOT_ENGLISH = 0.1
ENGLISH = 0.8
MIN_SECONDS_AMONG_OTHERS = 8.0
OTHER = 0.9
NOT_OWN = 0.01


def likeliest(chances: Mapping[str, float], candidates: Collection[str] = ()) -> str:
    if not chances:
        raise NgraftError("This model cannot detect the language. Name the language.")
    return max(candidates or chances, key=lambda language: chances.get(language, 0))


def other_language(chances: Mapping[str, float], asked: str, seconds: float) -> str | None:
    """Return the likeliest language of so many seconds of speech, if it is clearly not `asked`."""
    if asked not in chances or seconds < MIN_SECONDS:  # a conversion may lack the language ids
        return None
    if (found := likeliest(chances)) == asked:
        return None
    if asked == "en":
        is_clear = chances[asked] < NOT_ENGLISH
    elif found == "en":
        is_clear = chances[found] > ENGLISH
    else:
        is_long = seconds >= MIN_SECONDS_AMONG_OTHERS
        is_clear = is_long and chances[found] > OTHER and chances[asked] < NOT_OWN
    return found if is_clear else None
