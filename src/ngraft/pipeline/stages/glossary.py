"""Reading the user's list of terms."""

from dataclasses import replace
from pathlib import Path

from ngraft.settings.text import TextFormat, Wording
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.text.glossary import read_glossary
from ngraft.text.normalize.orthography import fold
from ngraft.util.files import write_record


def run(
    wording: Wording, chosen: TextFormat, terms: Path, pronunciations: Path | None, entries: Path
) -> None:
    language = wording.language
    own = read_lexicon(pronunciations, language).entries if pronunciations else {}
    pronounced = {fold(word, language) for word in own}
    listed = [
        replace(entry, sounds_like=()) if fold(entry.term, language) in pronounced else entry
        for entry in read_glossary(terms, language, chosen)
    ]
    Glossary(AdaptedModel(wording)).plus(listed).report_everyday_terms(language)
    write_record(entries, listed)
