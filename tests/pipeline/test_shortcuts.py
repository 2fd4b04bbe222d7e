"""What a run takes from earlier work must be what it would have made itself."""

from dataclasses import replace

from support.runs import run
from support.world import make_project

from ngraft.config.resolve import resolve
from ngraft.sources.engines import engines_of
from ngraft.sources.extraction import Extractor
from ngraft.speech.lexicon.g2p.model import cached_model_of_file


def test_an_index_gives_its_paragraphs_only_where_parsing_would_give_the_same(tmp_path, write):
    body = "<html><body><h1>Ink</h1><p>Příliš ink dries slowly.</p>"
    pages = [write("web/a.html", body), write("web/b.html", body.encode("cp1250"))]
    search = {"engine": "local", "pages": str(tmp_path / "web")}
    config = resolve(
        {
            "name": "n",
            "seed": str(pages[0]),
            "language": "cs",
            "base_model": "none",
            "search": search,
        }
    )
    [engine] = engines_of(config.search.engine, "cs", None, str(tmp_path / "cache"), None)
    found = sorted(engine.search("ink", 5), key=lambda page: page.url)
    for page in pages:
        page.write_text("<html><body><p>Parsed again.</p>")

    def texts(max_bytes=1000, **changes):
        settings = replace(config.extract, **changes)
        read = Extractor(settings, "cs", max_bytes, 10, tmp_path).extract(map(replace, found))
        return [page.paragraphs[-1].text for page in read]

    assert texts() == ["Příliš ink dries slowly.", "Parsed again."]
    for changes in ({"method": "tags"}, {"max_nesting": 50}, {"max_bytes": 40}):
        assert texts(**changes) == ["Parsed again."] * 2
    next(tmp_path.glob("cache/index/*/*/texts-*")).write_bytes(b"damaged")
    assert texts() == ["Parsed again."] * 2


def test_a_cached_base_repeats_its_warning(tmp_path, server):
    make_project(tmp_path, server)
    base = tmp_path / "base.arpa"
    base.write_text(base.read_text().replace("ngram 2=", "ngram 2=9"))
    for output in ("one", "other"):
        run(tmp_path, "--until", "base", "--config", f"output={output}")
        [cached] = tmp_path.glob("cache/base/v1/*/model.bin")
        [stage] = tmp_path.glob(f"{output}/.stages/base/*")
        assert (stage / "model.bin").samefile(cached)
        assert "the header declares" in (stage / "summary.json").read_text()


def test_a_lexicons_link_leads_to_a_whole_model_of_its_present_content(tmp_path, write):
    def model_of(entries):
        return cached_model_of_file(write("words.dict", entries), tmp_path / "cache", "en")

    first = model_of("ab A B\nba B A\n")
    whole = first.read_bytes()
    assert model_of("AB A B\r\nBA B A\r\n") == first
    assert model_of("ab X Y\nba Y X\n") != first
    for damage in (lambda: first.write_bytes(whole[:50]), first.unlink):
        damage()
        assert model_of("ab A B\nba B A\n").read_bytes() == whole
