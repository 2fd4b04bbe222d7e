"""Hits as lines like grep's, and as a NIST KWSLIST."""

import re
from collections import defaultdict
from collections.abc import Sequence
from xml.etree import ElementTree

from ngraft import __version__
from ngraft.speech.audio.sets import Utterance
from ngraft.tools.find.finder import Hit

NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def grep_line(hit: Hit) -> str:
    return f"{hit.file}:{hit.start:.2f}-{hit.end:.2f}:{hit.score:.2f}:{hit.text}"


def kwslist(
    hits: Sequence[tuple[Utterance, Hit]],
    ids: dict[str, str],
    source: str,
    language: str,
    seconds: float,
) -> str:
    """The hits as the XML of a NIST KWSLIST.

    `ids` gives each query its keyword id; `source` names the list that they came from.
    """
    root = ElementTree.Element(
        "kwslist", kwlist_filename=source, language=language, system_id=f"ngraft {__version__}"
    )
    by_query = defaultdict(list)
    for utterance, hit in hits:
        by_query[hit.query].append(
            {
                "file": utterance.recording,
                "channel": utterance.clip.channel_number,
                "tbeg": f"{hit.start:.3f}",
                "dur": f"{hit.end - hit.start:.3f}",
                "score": f"{hit.score:.4f}",
                "decision": "YES",
            }
        )
    for query, key in ids.items():
        share = f"{seconds / len(ids):.3f}"
        keyword = ElementTree.SubElement(
            root, "detected_kwlist", kwid=key, search_time=share, oov_count="NA"
        )
        for attributes in by_query[query]:
            ElementTree.SubElement(keyword, "kw", attributes)
    ElementTree.indent(root)
    return NOT_XML.sub("?", ElementTree.tostring(root, "unicode"))
