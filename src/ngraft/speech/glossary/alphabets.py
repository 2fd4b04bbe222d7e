"""Rough phones for the languages other than English, in the same codes.

Most spell as they speak, so a word is put into Latin letters, and a few rules do the rest.
"""

import re
from functools import cache

from anyascii import anyascii

from ngraft.text.scripts import HAN_CHARACTER

# Each rule is a pattern and its phones. At each place the first that fits counts.
ANY_LANGUAGE = (
    "š|ş|ș|ś|sh=S č|ć|tch=C ž|ż|ź|zh=J kh=h ph=f th=t ck=k qu=kv q=k x=ks w=v j=y y|ý=i"
    " ch=C c(?=[eiy])=s c=k"
)
SLAVIC = "ch=h cz=C sz=S rz|ř=J c=ts ł=w ě=ye"
SCANDINAVIAN = "skj|sj=S kj=S å|aa=o hv=v"
OWN_RULES = {
    **dict.fromkeys(("cs", "sk", "sl", "hr", "bs", "sr", "pl", "lt", "lv"), SLAVIC),
    **dict.fromkeys(("da", "sv", "no", "nb", "nn"), SCANDINAVIAN),
    "de": "tsch=C sch=S ^s(?=[pt])=S chs=ks ch=h t?z=ts v=f ie=i e[iy]=ai eu|äu=oi ä=e"
    " (?<=[aeiou])h=",
    "nl": "sch=sh ch|g=h ij|ei=ai oe=u ie=i",
    "fr": "e?au=o ou=u oi=wa [ae]i=e ch=S qu=k gu(?=[eiy])=g g(?=[eiy])|j=J ç=s (?<=..)e[rz]$=e"
    " (?<=...)(?:es?|[stxd])$= h=",
    "es": "ll=y qu=k gu(?=[ei])=g g(?=[ei])|j=h z=s v=b ñ=ny h=",
    "it": "sc(?=[ei])=S ch=k gh=g ci(?=[aou])|c(?=[ei])=C gi(?=[aou])|g(?=[ei])=J gli=ly z+=ts h=",
    "pt": "ch|x=S lh=ly nh=ny qu(?=[ei])=k g(?=[ei])|j=J ç=s h=",
    "ro": "ch=k gh=g c(?=[ei])=C g(?=[ei])|j=J ț|ţ=ts",
    "hu": "sz=s cs=C zs=J s=S ly=y c=ts",
    "tr": "ç=C c|j=J ğ= y=y",
    "zh": "zh=J ch=C sh=S ng=N x=S q=C j=J c=ts y=y w=w v=u",
}  # fmt: skip
NOT_PHONE = re.compile(r"[^\w\n]")
OTHER_SCRIPT = re.compile(r"[^\0-\u024f]+")


@cache
def _rules(language: str) -> tuple[re.Pattern[str], list[str]]:
    rules = [r.rpartition("=") for r in f"{OWN_RULES.get(language, '')} {ANY_LANGUAGE}".split()]
    pattern = re.compile("|".join(f"({each})" for each, _, _ in rules), re.MULTILINE)
    return pattern, [phones for _, _, phones in rules]


@cache
def _syllable(character: str) -> str:
    from pypinyin import Style, lazy_pinyin

    return str(lazy_pinyin(character, Style.TONE3)[0])


def pinyin(text: str, tones: bool = False) -> str:
    """Replace each Chinese character by its usual reading."""
    digits = "" if tones else "1234"
    return HAN_CHARACTER.sub(lambda found: _syllable(found[0]).rstrip(digits), text)


def pinyin_in_context(text: str) -> str:
    from pypinyin import lazy_pinyin

    return "".join(lazy_pinyin(text))


def rough_phones(words: str, language: str) -> str:
    """Return the phones of a word, or of one a line."""
    latin = OTHER_SCRIPT.sub(lambda found: anyascii(found[0]), words).lower()
    pattern, phones = _rules(language)
    return NOT_PHONE.sub("", anyascii(pattern.sub(lambda m: phones[(m.lastindex or 1) - 1], latin)))
