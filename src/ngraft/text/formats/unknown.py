"""Naming the structured formats that have no reader, so that they are not read as prose."""

import re

from ngraft.text.formats.account import UnclearLayout

SOURCE_CODE = (
    ".py",
    ".js",
    ".ts",
    ".c",
    ".h",
    ".cpp",
    ".java",
    ".go",
    ".rs",
    ".sh",
    ".sql",
    ".css",
)
BY_SUFFIX = {
    **dict.fromkeys(
        (".xml", ".xliff", ".xlf", ".tmx", ".svg", ".dita", ".eaf", ".trs", ".fb2"), "XML"
    ),
    **dict.fromkeys((".yaml", ".yml"), "YAML"),
    **dict.fromkeys((".toml", ".ini", ".cfg"), "a file of settings"),
    **dict.fromkeys((".adoc", ".asciidoc"), "AsciiDoc"),
    **dict.fromkeys((".wiki", ".mediawiki"), "wiki markup"),
    **dict.fromkeys(SOURCE_CODE, "source code"),
    ".org": "Org markup",
    ".typ": "Typst",
    ".conllu": "CoNLL-U",
    ".rttm": "RTTM",
    ".properties": "a file of settings",
}
BY_START = {
    "XML": r"<\?xml|<([\w:]+)(?: [\w:]+=[^<>]*)?>\s*<([\w:]+)[ >](?s:.*)</\2>",
    "a Praat TextGrid": r'File type = "ooTextFile',
    "a calendar or address book": r"BEGIN:V(?:CALENDAR|CARD)",
    "BibTeX": r"(?:%.*\n\s*)*@\w+\{[^\s,]+,",
    "a gettext catalogue": r'(?:#.*\n\s*)*msgid "',
    "source code": r"#!/",
    "YAML": r"%YAML",
    "PostScript": r"%!PS",
    "TalkBank's CHAT": r"@(?:UTF8|Begin)\s",
    "a list of citations": r"(?:TY  |PMID)- ",
    "a program's log": r"\[?[\d/-]{8,10}[ T][\d:.,+Z]+\]? +\W?(?:DEBUG|INFO|WARN|WARNING|ERROR)\b",
}


def refuse_unknown(name: str, suffix: str, text: str) -> None:
    head = text[:2000].lstrip()
    starts = (kind for kind, start in BY_START.items() if re.match(start, head))
    if kind := BY_SUFFIX.get(suffix) or next(starts, None):
        raise UnclearLayout(
            f"{name}: this is {kind}, which ngraft does not read",
            "Save its text as plain text; or, to take every word of it as speech, give --format "
            "text or reading.format.",
        )
