"""Test perplexity on each domain: base, base + seed, the thesis recipe and the default."""

import math
from collections import Counter
from pathlib import Path

from common import LANGUAGES, Targets, base_model, domain_config, parser, run
from figures import record

REQUIRED = dict(zip(LANGUAGES, (182, 103, 112, 144, 19.6, 122), strict=True))


def keywords_of(seed: Path, base: Path) -> list[str]:
    """The 30 words of the seed that the base model least expects, weighted by their counts."""
    from ngraft import read_model

    model, counts = read_model(base), Counter(seed.read_text().split())
    surprise = {
        word: count * (math.log10(count / counts.total()) - max(model.logprob(word), -7))
        for word, count in counts.items()
        if len(word) > 3
    }
    return sorted(surprise, key=lambda word: -surprise[word])[:30]


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--domains", nargs="+", default=list(LANGUAGES), choices=LANGUAGES)
    folders, targets, rows = arguments.parse_args(), Targets(), []
    for domain in folders.domains:
        config = domain_config(folders, domain)
        scores = run(folders.work, config)[1]["text"]["test"]
        thesis = run(folders.work, config | {"name": f"{domain}-thesis", "recipe": "thesis"})[1]
        base, seed, adapted = (scores[system]["ppl"] for system in ("base", "seed", "adapted"))
        oov = f"{scores['base']['oov']} → {scores['adapted']['oov']}"
        figures = base, seed, adapted, thesis["text"]["test"]["adapted"]["ppl"]
        rows.append([domain, *(f"{each:.1f}" for each in figures), oov])
        targets.at_most(domain, adapted, REQUIRED[domain])
        if domain == "printing":
            keywords = keywords_of(
                Path(config["seed"]), base_model(folders.data, folders.work, "en")
            )
            (listing := folders.work / "keywords.txt").write_text("\n".join(keywords))
            only = config | {"name": "keywords", "seed": str(listing), "dev": None}
            ppl = run(folders.work, only)[1]["text"]["test"]["adapted"]["ppl"]
            targets.at_least(
                f"share of the gain from 30 keywords ({ppl})", (base - ppl) / (base - adapted), 0.5
            )
    record(
        "perplexity",
        [
            "Domain",
            "Base",
            "Base + seed",
            "Adapted",
            "With `recipe: thesis`",
            "Unknown words %, base → adapted",
        ],
        rows,
    )
    targets.finish()


if __name__ == "__main__":
    main()
