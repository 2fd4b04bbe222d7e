import re
from pathlib import Path

import pytest

from ngraft.config.loading import read_config
from ngraft.config.reference import generated
from ngraft.config.resolve import as_document, resolve
from ngraft.config.schema import schema, settings_of
from ngraft.config.sweep import expand
from ngraft.errors import NgraftError
from ngraft.settings.models import PruneSettings
from ngraft.settings.sources import QuerySettings
from ngraft.sources.queries import choose_queries, natural_length

ROOT = Path(__file__).parents[2]
REQUIRED = "name: a\nlanguage: en\nseed: seed.txt\nbase_model: base.arpa\n"


@pytest.fixture
def config(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("seed.txt", "some text")
    write("base.arpa", "a model")

    def read(more="", text=REQUIRED):
        return {"search": {"engine": "wikipedia"}} | read_config(write("c.yaml", text + more))

    return read


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("serach: {}", "Did you mean search"),
        ("queries: {cuont: 3}", "Did you mean queries.count"),
        ("engine: local", "Did you mean search.engine"),
        ("filter: {unigram_statistic: null}", "one of median, average"),
        ("search: {engine: locl}", "Did you mean local"),
        ("search: {engine: local}", "needs search.pages"),
        ("search: {pages: .}", "engine: local"),
        ("search: {engine: [{engine: local, pages: .}], pages: .}", "also set in search.engine"),
        ("train: {order: 9}", "train.order is '9', but must be at most 6"),
        ("prune: {threshold: .nan}", "must be a number"),
        ("dev: missing.txt", "missing.txt, which does not exist"),
        ("export: kladi", "Did you mean kaldi"),
        ("name: b", "line 5.*repeated"),
        ("shards: many", "a number or auto"),
        ("\tdev: x", "line 5.*not tabs"),
        ("sweep: {queries.cuont: [1]}", "Did you mean queries.count"),
        ("sweep: {queries.count: [5, -1]}", "at least 1"),
        ("a: &a [*a]", "levels"),
        ("a: " + "[" * 5000, "levels"),
    ],
    ids=lambda value: value[:24],
)
def test_mistakes_are_named_with_a_remedy(config, more, message):
    with pytest.raises(NgraftError, match=rf"c\.yaml.*{message}"):
        expand(config(more), "c.yaml")


def test_values_mean_what_people_write(config):
    text = REQUIRED.replace("language: en", "language: no").replace("name: a", "name: 2024")
    settings = resolve(
        config("prune: {threshold: 1e-8, max_ngrams: 2e6}\nevaluate:\nrecipe: Thesis", text)
    )
    assert (settings.language, settings.name, settings.recipe) == ("no", "2024", "thesis")
    assert settings.prune == PruneSettings(1e-8, 2_000_000)
    assert settings.lexicon is None


def test_a_config_reads_the_same_in_any_encoding_or_as_json(write):
    text = '{"language": "cs",\r\n\t"name": "žlutý kůň"}'
    for encoding in ("utf-8-sig", "utf-16", "cp1250"):
        assert read_config(write("c", text.encode(encoding))) == {
            "language": "cs",
            "name": "žlutý kůň",
        }


def test_the_file_wins_over_the_recipe_and_the_result_can_be_run_again(config):
    settings = resolve(config("recipe: thesis\nfilter: {max_perplexity: 900}"))
    assert (settings.filter.max_perplexity, settings.filter.language_threshold) == (
        900,
        0.9,
    )
    assert resolve(as_document(settings)) == settings


def test_an_edit_of_the_resolved_config_takes_effect(config, write):
    resolved = as_document(resolve(config("search: {engine: [local, wikipedia], pages: .}")))
    resolved["search"] |= {"pages": str(write("few/a.txt", "text")), "country": "cz"}
    local, wikipedia = resolve(resolved).search.engine
    assert (local.pages, wikipedia.pages, wikipedia.country) == ("few/a.txt", None, "cz")


def test_sweeps_are_grids_or_lists(config):
    grid = expand(config("sweep: {queries.count: [1, 2], train: {order: [2, 3, 4]}}"))
    assert [(p.config.queries.count, p.config.train.order) for p in grid][2:4] == [
        (1, 4),
        (2, 2),
    ]
    listed = expand(config("sweep: [{}, {recipe: thesis}]"))
    assert [point.config.extract.method for point in listed] == ["main", "tags"]


def test_the_schema_file_and_the_manual_are_as_make_settings_writes_them():
    for path, text in generated(ROOT).items():
        assert path.read_text() == text, f"{path} is out of date. Run `make settings`."


def test_a_folder_may_be_called_none_or_by_a_number(config, write):
    write("none/a.txt", "text")
    write("2024/a.txt", "text")
    for folder in ("none", "2024"):
        settings = resolve(config(f"lexicon: none\nsearch: {{engine: local, pages: {folder}}}"))
        assert (settings.search.local_pages, settings.lexicon) == ([folder], None)


def test_every_setting_is_documented():
    manual = (ROOT / "config/README.md").read_text()
    named = set(re.findall(r"`([\w.]+)`", manual))
    assert named >= dict(settings_of(schema())).keys()


@pytest.mark.parametrize(
    "example", sorted(ROOT.glob("config/**/*.yaml")), ids=lambda path: path.name
)
def test_the_example_configs_are_valid(example, monkeypatch):
    monkeypatch.setattr("os.path.exists", lambda _: True)
    assert expand(read_config(example))[0].config.name


def queries(sentences, keywords=(), **changes):
    settings = {
        "method": "document_count",
        "order": 2,
        "count": 9,
        "share": None,
        "length_penalty": 10,
    }
    pages = {"min_pages": 1, "max_pages": 3, "default_pages": 2}
    chosen = choose_queries(sentences, list(keywords), QuerySettings(**settings | pages | changes))
    return [(query.text, query.document_count, query.pages) for query in chosen]


def test_queries_follow_the_thesis_equations():
    text = ["movable type"] * 5 + ["of it"] * 6 + ["wet ink"]
    assert queries(text) == [
        ("movable type", 5, 3),
        ("of it", 1.5, 2),
        ("wet ink", pytest.approx(0.49), 1),
    ]
    assert len(queries(text, share=0.5)) == 2
    assert natural_length(["ab cde"], 3) == 10


def test_rare_ngrams_and_keywords():
    assert [text for text, *_ in queries(["电 子 电 子 子 版"], method="rare")] == ["子电", "子版"]
    assert queries([], ["movable type press"]) == [("movable type press", None, 2)]


def test_a_config_from_another_system_means_the_same(config, write):
    write("texts/z\u030c.txt", "words")
    text = "name: Ku\u030an\u030c\nlanguage: cs\nseed: texts\\ž.txt\nbase_model: base.arpa\n"
    settings = resolve(config("mix:\n  holdout: 0,25\nreading: {files: {texts: kaldi}}", text))
    assert (settings.name, settings.mix.holdout) == ("Kůň", 0.25)
    assert settings.reading.of(Path(settings.seed[0])).format == "kaldi"
    assert resolve(as_document(settings)) == settings
