"""Write the distinct English sentences of a folder of pages to WORK/english.txt."""

from common import parser

from ngraft.corpus.language import LanguageIdentifier
from ngraft.text.formats.account import Unreadable
from ngraft.text.formats.documents import extract
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.util.files import write_lines

if __name__ == "__main__":
    folders = parser(__doc__, "web", "work").parse_args()
    identifier, normalizer = LanguageIdentifier("en"), Normalizer("en")
    sentences: dict[str, None] = {}
    for path in sorted(folders.web.rglob("*.html")):
        try:
            paragraphs = extract(path.read_bytes(), "text/html")
        except Unreadable:
            continue
        if identifier.identify(" ".join(paragraphs))[0] == "en":
            sentences |= dict.fromkeys(s for text in paragraphs for s in normalizer.sentences(text))
    write_lines(folders.work / "english.txt", sentences)
