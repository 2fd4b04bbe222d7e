"""Finding out which encoding some bytes are in."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

WESTERN = ("cp1252", "mac_roman", "cp850")
CENTRAL = ("cp1250", "iso8859_2", "cp852")
BALTIC = ("cp1257", "iso8859_4")
CYRILLIC = ("cp1251", "koi8_u", "cp866", "iso8859_5")


def _letters(first: str, last: str) -> str:
    return "".join(map(chr, range(ord(first), ord(last) + 1)))


# Per language: its code pages, likeliest first, and the letters that it uses beyond ASCII.
LEGACY: dict[str, tuple[tuple[str, ...], str]] = {
    "en": (WESTERN, "éèêàâäçëïîñóôöüáíúæœ"),
    "ca": (WESTERN, "àçèéíïòóúü"),
    "da": (WESTERN, "æøåé"),
    "de": (WESTERN, "äöüßé"),
    "es": (WESTERN, "áéíóúñü¿¡ºª"),
    "fi": (WESTERN, "äöåšž"),
    "fr": (WESTERN, "àâæçéèêëîïôœùûüÿ"),
    "is": (WESTERN, "áðéíóúýþæö"),
    "it": (WESTERN, "àèéìòù"),
    "nl": (WESTERN, "áéèëíïóöü"),
    "no": (WESTERN, "æøåé"),
    "pt": (WESTERN, "áâãàçéêíóôõúºª"),
    "sv": (WESTERN, "åäöé"),
    "cs": (CENTRAL, "áčďéěíňóřšťúůýž"),
    "hr": (CENTRAL, "čćđšž"),
    "hu": (CENTRAL, "áéíóöőúüű"),
    "pl": (CENTRAL, "ąćęłńóśźż"),
    "ro": (CENTRAL, "ăâîşţ"),
    "sk": (CENTRAL, "áäčďéíĺľňóôŕšťúýž"),
    "sl": (CENTRAL, "čšž"),
    "et": (BALTIC, "äöõüšž"),
    "lt": (BALTIC, "ąčęėįšųūž"),
    "lv": (BALTIC, "āčēģīķļņšūž"),
    "tr": (("cp1254", "cp857"), "çğıİöşüâî"),
    "ru": (CYRILLIC, _letters("а", "я") + "ё"),
    "uk": (CYRILLIC, _letters("а", "я") + "єіїґ"),
    "bg": (CYRILLIC, _letters("а", "я")),
    "el": (("cp1253", "iso8859_7"), _letters("ά", "ώ")),
    "he": (("cp1255",), _letters("א", "ת")),
    "ar": (("cp1256", "iso8859_6"), _letters("ء", "ْ") + "،؛؟"),
    "fa": (("cp1256",), _letters("ء", "ْ") + "پچژگکی،؛؟\u200c"),
    "th": (("cp874",), _letters("ก", "๙")),
    "zh": (("gb18030", "big5hkscs"), ""),
    "ja": (("cp932", "euc_jp"), ""),
    "ko": (("cp949",), ""),
}
# Each national standard lists its everyday characters first: (codec, first code, last code).
EVERYDAY = {
    "gb18030": ("gb2312", 0xB0A1, 0xD7F9),
    "big5hkscs": ("big5", 0xA440, 0xC67E),
    "cp932": ("euc_jp", 0xB0A1, 0xCFD3),
    "euc_jp": ("euc_jp", 0xB0A1, 0xCFD3),
    "cp949": ("euc_kr", 0xB0A1, 0xC8FE),
}
PUNCTUATION = set("\xa0‘’‚“”„–—…«»€£§°©®™•·×，。、：；！？（）「」《》【】\u3000")
PLAUSIBLE = 0.7
SAMPLE_BYTES = 1 << 15
HIGH_BYTES = re.compile(rb".?[\x80-\xff]+(?:[\x20-\x7f][\x80-\xff]+)*.?", re.DOTALL)
MISPLACED = re.compile(r"[a-z][\u0370-\u0e7f][a-z]?|[\u0370-\u0e7f][a-z]|[a-z][«»©®§•·×‚„][a-z]")


def _has_stray_zeros(head: bytes) -> bool:
    """Whether this is UTF-8 with a few zero bytes, which would pass for Chinese in UTF-16."""
    rest = "".join(head.replace(b"\0", b"").decode(errors="replace")[:-1].split())
    return head.count(0) * 10 < len(head) and rest.isprintable() and "\ufffd" not in rest


def unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's pattern of zero bytes, gives away."""
    for marks, encoding in (
        ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
        ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
        ((codecs.BOM_UTF8,), "utf-8-sig"),
    ):
        if data.startswith(marks):
            return encoding
    head = data[: min(len(data), 4096) & ~1]
    if b"\0" in head and not _has_stray_zeros(head):
        readings = []
        for encoding in ("utf-16-le", "utf-16-be"):
            text = head[:-2].decode(encoding, "replace")
            visible = "".join(text.split()).replace("\u200c", "").replace("\u200d", "")
            if visible.isprintable():
                readings.append((sum(letter < "\x80" for letter in text), encoding))
        if readings and max(readings)[0] * 100 > len(head):
            return max(readings)[1]
    return None


@cache
def _expected(language: str, encoding: str) -> frozenset[str]:
    """The non-ASCII letters that are usual in the language, when written in this encoding."""
    if encoding not in EVERYDAY or LEGACY[language][1]:
        return frozenset(LEGACY[language][1])
    codec, first, last = EVERYDAY[encoding]
    characters = (code.to_bytes(2).decode(codec, "ignore") for code in range(first, last + 1))
    return frozenset(characters) | frozenset(_letters("ぁ", "ー") if language == "ja" else "")


def plausibility(data: bytes, encoding: str, language: str) -> float:
    """From 0 to 1, how much the non-ASCII characters look like the language's."""
    sample = bytearray()
    for run in HIGH_BYTES.finditer(data):
        sample += run[0][:SAMPLE_BYTES] + b" "
        if len(sample) > SAMPLE_BYTES:
            break
    text = sample.decode(encoding, "replace")
    expected = _expected(language, encoding)
    counts = Counter(character for character in text if character > "\x7f")
    score = -1.0 * len(MISPLACED.findall(text))
    for character, count in counts.items():
        if character in expected or character in PUNCTUATION:
            score += count
        elif character.lower() in expected:
            score += 0.8 * count
    return max(score, 0) / max(counts.total(), 1)


def decode_legacy(data: bytes, language: str | None) -> tuple[str, str] | None:
    """The text and its code page, or None if no reading is clearly the right one."""
    languages: Iterable[str] = [language] if language in LEGACY else LEGACY
    readings = sorted(
        (0.01 * rank - plausibility(data, encoding, candidate), rank, encoding)
        for candidate in languages
        for rank, encoding in enumerate(LEGACY[candidate][0])
    )
    best: tuple[float, int, str, str] | None = None
    for score, rank, encoding in readings:
        if -score < PLAUSIBLE or (best and (language in LEGACY or score > best[0] + 0.02)):
            break
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if best is None:
            best = (score, rank, text, encoding)
        elif text != best[2] and rank <= best[1]:
            return None  # as good a reading in another language
    return best[2:] if best else None
