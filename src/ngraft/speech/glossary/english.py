"""English phones: from the CMU Pronouncing Dictionary, and for other words by rough rules.

A phone is one character, as in PHONE_CODES.
"""

import gzip
import re
from functools import cache
from pathlib import Path

PHONE_CODES = {
    "IY": "i", "IH": "i", "EH": "e", "AE": "a", "EY": "A", "AA": "o", "AO": "o", "AH": "@",
    "OW": "O", "UW": "u", "UH": "u", "AY": "I", "AW": "@u", "OY": "oi", "ER": "@r",
    "P": "p", "B": "b", "T": "t", "D": "d", "K": "k", "G": "g", "F": "f", "V": "v", "S": "s",
    "Z": "z", "TH": "T", "DH": "D", "SH": "S", "ZH": "J", "CH": "C", "JH": "J", "M": "m", "N": "n",
    "NG": "N", "L": "l", "R": "r", "W": "w", "Y": "y", "HH": "h",
}  # fmt: skip
LETTER_NAMES = {
    "a": "A", "b": "bi", "c": "si", "d": "di", "e": "i", "f": "ef", "g": "Ji", "h": "AC", "i": "I",
    "j": "JA", "k": "kA", "l": "el", "m": "em", "n": "en", "o": "O", "p": "pi", "q": "kyu",
    "r": "or", "s": "es", "t": "ti", "u": "yu", "v": "vi", "w": "d@b@lyu", "x": "eks", "y": "wI",
    "z": "zi",
}  # fmt: skip
VOWEL = "[aeiouy]"
CONSONANT = "[b-df-hj-np-tv-xz]"
SILENT_E = rf"(?={CONSONANT}e[sd]?$)"
# At each place, the first rule that fits. A letter that none fits stands for itself.
RULES = [
    ("tch", "C"), ("sch", "S"), ("ch(?=[rl])", "k"), ("ch", "C"), ("sh", "S"), ("ph", "f"),
    ("th", "T"), ("wh", "w"), ("^[kg]n", "n"), ("^wr", "r"), ("^ps", "s"), ("mb$", "m"),
    ("igh", "I"), ("^gh", "g"), ("gh", ""), ("ck", "k"), ("dge?", "J"), ("que$", "k"), ("qu", "kw"),
    ("(?<=.)(?:ti|ssi|ci)(?=[ao])", "S"), (f"ng(?!{VOWEL})", "N"), ("s?c(?=[eiy])", "s"),
    ("[cq]", "k"), ("g(?=[ey])", "J"), ("j", "J"), ("^x", "z"), ("x", "ks"),
    (f"(?<={VOWEL})h(?!{VOWEL})|(?<=[bdkr])h", ""), ("(?<=[bdglmnrve])s$", "z"),
    (f"(?<={CONSONANT})le$|(?<=[bdgkpt])l$", "@l"), ("eau|oa|oe$|ow$", "O"),
    ("ee|ea|ie|ey$", "i"), ("oo|ew|ue|eu|ui", "u"), ("ai|ay|ei|ey", "A"), ("au|aw", "o"),
    ("ou(?=s$)", "@"), ("ou|ow", "@u"), ("oi|oy", "oi"),
    (f"[eiuy]r+(?!{VOWEL})|(?<=...)[ao]r$", "@r"), (f"a(?=r(?!{VOWEL}|r))", "o"),
    (f"a{SILENT_E}", "A"), (f"[iy]{SILENT_E}", "I"), (f"o{SILENT_E}|o$", "O"),
    (f"e{SILENT_E}", "i"), (f"u{SILENT_E}|u$|u(?={CONSONANT}{VOWEL})", "u"),
    ("(?<=..[^td])e(?=d$)|(?<=..[^sczxgh])e(?=s$)|(?<=...)e$", ""),
    ("(?<=...)[aeo](?=[lnm]s?$)|a$|u", "@"), (f"y(?={VOWEL})", "y"), ("y", "i"),
]  # fmt: skip
ANY_RULE = re.compile("|".join(f"({pattern})" for pattern, _ in RULES))


@cache
def dictionary() -> dict[str, str]:
    fields = gzip.decompress(Path(__file__).with_name("cmudict.txt.gz").read_bytes()).decode()
    words_and_phones = iter(fields.split())
    return dict(zip(words_and_phones, words_and_phones, strict=True))


def guessed_phones(word: str) -> str:
    """Return the phones of a word in lower-case letters."""
    if len(word) == 1 or not re.search(VOWEL, word):
        return spelt_phones(word)
    return ANY_RULE.sub(lambda found: RULES[(found.lastindex or 1) - 1][1], word)


def spelt_phones(word: str) -> str:
    return "".join(LETTER_NAMES.get(letter, letter) for letter in word)
