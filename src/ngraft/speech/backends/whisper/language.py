"""Telling when speech is in another language than the one asked for."""

from collections.abc import Mapping

# Whisper tells English from the rest at once. Among the rest it often errs on a few seconds.
MIN_SECONDS = 1.0
NOT_ENGLISH = 0.1
ENGLISH = 0.8
MIN_SECONDS_AMONG_OTHERS = 8.0
OTHER = 0.9
NOT_OWN = 0.01


def likeliest(chances: Mapping[str, float]) -> str:
    return max(chances, key=chances.__getitem__)


def other_language(chances: Mapping[str, float], asked: str, seconds: float) -> str | None:
    """Return the likeliest language of so many seconds of speech, if it is clearly not `asked`."""
    found = likeliest(chances)
    if found == asked or seconds < MIN_SECONDS:
        return None
    if asked == "en":
        is_clear = chances[asked] < NOT_ENGLISH
    elif found == "en":
        is_clear = chances[found] > ENGLISH
    else:
        is_long = seconds >= MIN_SECONDS_AMONG_OTHERS
        is_clear = is_long and chances[found] > OTHER and chances[asked] < NOT_OWN
    return found if is_clear else None
