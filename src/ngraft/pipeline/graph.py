"""The stages of one sweep point, and what each depends on."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ngraft import __version__
from ngraft.config.resolve import Settings
from ngraft.files import fingerprint
from ngraft.pipeline.inputs import Inputs

SYSTEMS = ("base", "seed", "adapted")


@dataclass(eq=False)
class Node:
    """One run of a stage. Equal nodes of different points have one key, and so one folder."""

    stage: str
    settings: dict[str, Any]
    upstream: dict[str, "Node"] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)  # the user's files, with their digests
    shards: int = 0
    aside: dict[str, Any] = field(default_factory=dict)  # settings that cannot change the result

    @cached_property
    def key(self) -> str:
        keys = {name: node.key for name, node in self.upstream.items()}
        return fingerprint([self.stage, self.settings, keys, self.files, self.shards, __version__])


def _pick(section: Settings, keys: str) -> Settings:
    return {key: section[key] for key in keys.split()}


class PointGraph:
    """Nodes by name. A stage that runs once per system is named like `decode.base`."""

    def __init__(self, settings: Settings, inputs: Inputs) -> None:
        self.nodes: dict[str, Node] = {}
        self._settings, self._inputs = settings, inputs
        self._text = {"language": settings["language"], "replace": settings["normalize"]["replace"]}
        self._add_inputs()
        self._add_web()
        self._add_corpus()
        self._add_models()
        if settings["lexicon"]:
            self._add_lexicons()
        if settings["evaluate"]["audio"] or settings["evaluate"]["dev_audio"]:
            self._add_speech()

    def _add(self, name: str, settings: Settings, after: str = "", **more: Any) -> None:
        """`after` names the upstream nodes, each as `name` or `role=name`."""
        pairs = (entry.rpartition("=") for entry in after.split())
        upstream = {role or other.partition(".")[0]: self.nodes[other] for role, _, other in pairs}
        self.nodes[name] = Node(name.partition(".")[0], settings, upstream, **more)

    def _audio(self, *sources: str) -> dict[str, str]:
        evaluate, language = self._settings["evaluate"], self._settings["language"]
        return {s: self._inputs.audio_set(s, language, evaluate["allow_commands"]) for s in sources}

    def _add_inputs(self) -> None:
        s, digests = self._settings, self._inputs.digests
        self._add("base", _pick(s, "base_model language"), files=digests(s["base_model"]))
        seed = {
            **self._text,
            **_pick(s, "seed seed_kind dev"),
            "normalise": s["normalize"]["seed"],
            "holdout": None if s["dev"] else s["mix"]["holdout"],
        }
        aside = {"check_language": s["filter"]["language_rule"] != "none"}
        self._add("seed", seed, "base", files=digests(*s["seed"], *s["dev"]), aside=aside)
        evaluate = s["evaluate"]
        files = digests(*evaluate["text"]) | self._audio(*evaluate["audio"], *evaluate["dev_audio"])
        sets = _pick(evaluate, "text audio dev_audio allow_commands")
        self._add("test_text", {**self._text, **sets}, "base", files=files)

    def _add_web(self) -> None:
        s, shards = self._settings, self._settings["shards"]
        self._add("queries", s["queries"], "seed")
        engines, lists, after = s["search"]["engine"], [], "queries"
        for number, engine in enumerate(engines):
            if engine["engine"] == "local":
                files = self._inputs.digests(engine["pages"])
                self._add(f"index.{number}", _pick(engine, "pages"), files=files)
                after += f" index{number}=index.{number}"
            elif isinstance(engine["urls"], str):
                lists.append(engine["urls"])
        search = {
            "engines": [_pick(e, "engine url pages urls backend country") for e in engines],
            **_pick(s, "language shards"),
        }
        pace = [_pick(engine, "requests_per_minute retries retry_wait") for engine in engines]
        aside = {"pace": pace, "contact": s["fetch"]["contact"]}
        self._add("search", search, after, files=self._inputs.digests(*lists), aside=aside)
        aside = _pick(s["fetch"], "contact delay connections")
        fetch = {key: value for key, value in s["fetch"].items() if key not in aside}
        self._add("fetch", fetch, "search", shards=shards, aside=aside)
        extract = {**s["extract"], **_pick(s["fetch"], "max_bytes timeout"), **_pick(s, "language")}
        self._add("extract", extract, "fetch", shards=shards)

    def _add_corpus(self) -> None:
        s, shards = self._settings, self._settings["shards"]
        self._add("normalise", self._text, "extract base", shards=shards)
        rules = {**s["filter"], "language": s["language"]}
        if not (rules["unigram_documents"] or rules["unigram_paragraphs"]):
            rules["unigram_statistic"] = None
        if rules["unigram_statistic"] is None:
            rules.update(unigram_documents=False, unigram_paragraphs=False, unigram_window=None)
        score = _pick(rules, "language language_model unigram_statistic unigram_window")
        score["order"], files = s["queries"]["order"], self._inputs.digests(rules["language_model"])
        self._add("score", score, "normalise seed base", shards=shards, files=files)
        del rules["language_model"], rules["unigram_statistic"]
        self._add("select", rules, "score seed test_text base")

    def _add_models(self) -> None:
        s = self._settings
        lexicon = s["lexicon"] if s["train"]["vocabulary"] == "lexicon" else None
        train = {
            **s["train"],
            "lexicon": lexicon,
            "language": s["language"],
            **_pick(s["mix"], "seed_model"),
        }
        self._add("train", train, "select seed base", files=self._inputs.digests(lexicon))
        mix = _pick(s["mix"], "tool seed_model count_merging fold_dev fixed_base_weight")
        mix["order"] = s["train"]["order"]
        self._add("mix.seed", {**mix, "seed_model": True}, "seed base")
        self._add("mix.adapted", mix, "seed base train")
        self._add("prune", {**s["prune"], **mix}, "mix.adapted seed base train")
        if s["evaluate"]["text"] or s["evaluate"]["audio"]:
            self._add("perplexity", {}, "test_text texts=seed base seed=mix.seed adapted=prune")

    def _model_of(self, system: str) -> str:
        return "model=" + {"base": "base", "seed": "mix.seed", "adapted": "prune"}[system]

    def _add_lexicons(self) -> None:
        s, digests = self._settings, self._inputs.digests
        given = _pick(s, "lexicon language")
        learnt = "g2p" if s["g2p"]["enabled"] else ""
        if learnt:
            self._add("g2p", given, files=digests(s["lexicon"]))
        unchanged = {**given, "enabled": False, "pronunciations": None}
        files = digests(s["lexicon"], s["g2p"]["pronunciations"])
        if self._uses_sphinx():
            self._add("lexicon.base", unchanged, "base model=base", files=digests(s["lexicon"]))
            self._add(
                "lexicon.seed", given | s["g2p"], f"base seed {learnt} model=mix.seed", files=files
            )
        after = f"base seed train normalise {learnt} model=prune"
        self._add("lexicon.adapted", given | s["g2p"], after, files=files)

    def _uses_sphinx(self) -> bool:
        evaluate = self._settings["evaluate"]
        listens = evaluate["audio"] or evaluate["dev_audio"]
        return bool(listens) and evaluate["decoder"].lower().startswith("pocketsphinx")

    def _add_speech(self) -> None:
        evaluate, shards = self._settings["evaluate"], self._settings["shards"]
        decoder = {**self._text, **_pick(evaluate, "decoder allow_commands")}
        weights = _pick(evaluate, "language_weight word_penalty")
        acoustic = self._inputs.acoustic_model(evaluate["decoder"])
        for system in SYSTEMS:
            after = self._model_of(system)
            if self._uses_sphinx():
                sources = f"{after} lexicon.{system}"
                self._add(
                    f"decoder_model.{system}", _pick(evaluate, "decoder"), sources, files=acoustic
                )
                after = f"decoder_model.{system} lexicon.{system}"
            if dev := evaluate["dev_audio"]:
                settings, files = {**decoder, **weights, "audio": dev}, acoustic | self._audio(*dev)
                self._add(f"tune.{system}", settings, after, files=files)
                after += f" tune.{system}"
            if test := evaluate["audio"]:
                settings, files = (
                    {**decoder, **weights, "audio": test},
                    acoustic | self._audio(*test),
                )
                self._add(f"decode.{system}", settings, after, files=files, shards=shards)
                if evaluate["keywords"] and system != "seed":
                    settings = settings | _pick(evaluate, "keywords")
                    files = files | self._inputs.digests(evaluate["keywords"])
                    self._add(f"find.{system}", settings, after, files=files, shards=shards)
        if evaluate["keywords"]:
            settings = decoder | _pick(evaluate, "audio keywords word_times")
            files = self._inputs.digests(*evaluate["word_times"])
            self._add("keywords", settings, "base=find.base adapted=find.adapted", files=files)
        if evaluate["audio"]:
            after = " ".join(f"decode_{system}=decode.{system}" for system in SYSTEMS)
            self._add("wer", {**decoder, "audio": evaluate["audio"]}, f"base {after}")
