"""A small domain, printing, with a base model that knows nothing of it."""

import random
from functools import cache
from pathlib import Path

import yaml

from ngraft import normalize, read_lexicon, train, write_model
from ngraft.speech.lexicon.lexicon import Lexicon, write_lexicon
from support.server import as_json, as_page

SPEECH = Path(__file__).parents[1] / "data" / "speech"
TINY_PARAKEET = SPEECH.with_name("parakeet") / "tiny"
NEW_WORD = "flexography"
GRAMMARS = {
    "printing": (
        "The printer|A good printer|The old press|Our shop|The second tray|Every machine",
        f"has a paper jam|checks every page|uses {NEW_WORD} to print|needs twelve boxes of paper"
        "|will clean the rollers|prints on plastic bags|was built to print|can order more ink",
        "in the morning|before the ink dries|and it still works|on the second day|twice a week"
        "|when the tray is empty|in the back room",
    ),
    "general": (
        "The weather|My sister|A young man|Our neighbour|The little dog|Every child|Someone else",
        "walks to the park|was very happy|has a long story|likes to use the car|will order dinner"
        "|reads a good book|is on the way home|sat in the garden",
        "in the evening|before the rain comes|and it is late|for a while|with some friends"
        "|when the sun is out|on the first day",
    ),
}


def prose(topic, seed, count):
    rng = random.Random(f"{topic}{seed}")
    choices = [part.split("|") for part in GRAMMARS[topic]]
    return [" ".join(map(rng.choice, choices)) + "." for _ in range(count)]


PAGES = {
    f"{topic}_{number}": as_page(*prose(topic, number, 12))
    for topic, count in (("printing", 8), ("general", 4))
    for number in range(count)
} | {"czech": as_page("Tiskař sází písmena ručně a potom je pokryje černou barvou.")}


@cache
def small_lexicon():
    """A twentieth of PocketSphinx's dictionary, and the words of this world but one."""
    entries = read_lexicon("pocketsphinx:en-us").entries
    text = " ".join(part for parts in GRAMMARS.values() for part in parts).replace("|", " ").lower()
    wanted = {
        *text.split(),
        "hundred",
        *" ".join(normalize(" ".join(p.read_text() for p in SPEECH.glob("*.txt")))).split(),
        *list(entries)[::20],
        *(w for w in entries if w.endswith((".", "phy"))),
    }
    return Lexicon({word: entries[word] for word in sorted(wanted - {NEW_WORD}) if word in entries})


def serve_wiki(server, pages=PAGES):
    server.routes["/w/api.php"] = as_json(
        {"query": {"search": [{"title": name} for name in pages]}}
    )
    server.routes |= {f"/wiki/{name}": page for name, page in pages.items()}


def make_project(folder, server, upper=False, **changes):
    """Write the inputs and a config that searches the server's wiki; return the config."""
    folder.mkdir(exist_ok=True)
    for name, count in (("seed", 14), ("dev", 12), ("test", 12)):
        (folder / f"{name}.txt").write_text(" ".join(prose("printing", name, count)))
    general = "\n".join(normalize(" ".join(prose("general", "base", 300))))
    write_model(train(general.upper() if upper else general), folder / "base.arpa")
    write_lexicon(small_lexicon(), folder / "base.dict")
    serve_wiki(server)
    config = {
        "name": "print",
        "language": "en",
        "seed": "seed.txt",
        "dev": "dev.txt",
        "base_model": "base.arpa",
        "lexicon": None,
        "shards": 1,
        "queries": {"method": "document_count", "count": 4},
        "search": {"engine": "wikipedia", "url": server.url, "requests_per_minute": 60000},
        "fetch": {"delay": 0},
        "evaluate": {"text": "test.txt"},
        **changes,
    }
    save_config(folder, config)
    return config


def save_config(folder, config):
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
