"""The jobs of a run and their folders, derived from what the rules declare."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from ngraft.config.schema import Document
from ngraft.config.sweep import expand
from ngraft.errors import NgraftError
from ngraft.pipeline.checks import check_setup
from ngraft.pipeline.conditions import seeds_with_recordings
from ngraft.pipeline.declarations import (
    Absent,
    Declaration,
    Scope,
    SettingValue,
    StageFile,
    UserFile,
    leaves,
)
from ngraft.pipeline.job import AffectedPoints, Job, Shard
from ngraft.util.hashing import fingerprint
from ngraft.util.paths import code_fingerprint

STAGES_FOLDER = ".stages"
STAMP = ".published.json"
LAST_STAGE = "publish"
REUSABLE_RESULTS = (
    ".",
    "adapted.arpa",
    "web.arpa",
    "adapted.dict",
    "corpus.txt",
    "new_words.tsv",
    "base.arpa",
    "vocabulary.tsv",
    "transcripts.txt",
)


@dataclass(frozen=True)
class Rule:
    declared: list[tuple[str | None, Declaration]]  # those with a name go to the stage's function
    outputs: Mapping[str, str]  # file names


@dataclass(eq=False)
class Node:
    """One run of a stage. Equal nodes of different points have one key, and so one folder."""

    stage: str
    key: str
    shards: int  # 0 if it is one job
    rule: Rule
    values: dict[Declaration, object]
    points: set[int] = field(default_factory=set)


class Plan:
    def __init__(self, config: Document, name: str = "The config") -> None:
        self.points = expand(config, name)
        self.name = name
        self.is_sweep = bool(config.get("sweep"))
        first = self.points[0].config
        self.results = Path(first.output, first.name)
        self.stages = Path(first.output, STAGES_FOLDER)
        self.stamp = self.results / STAMP
        self.failures = self.stages / ".failed" / first.name
        self.has_lexicon = all(point.config.lexicon for point in self.points)
        self.has_recordings = all(seeds_with_recordings(point.config) for point in self.points)
        for point in self.points:
            check_setup(point.config, name)
        self.nodes: dict[str, Node] = {}  # by key; each after those that it reads
        self.digests: dict[object, str] = {}  # each is taken once, however many points use it
        self._asked: dict[tuple[str, int, str | None], Node | None] = {}

    def derive(self, rule_of: Callable[[str], Rule]) -> None:
        """Follow the rules' inputs back from the last stage."""
        self._rule_of = rule_of
        self._code = code_fingerprint()
        last = self.node(LAST_STAGE, 0, None)
        assert last
        self.last = last
        replaced = {(self.results / file).resolve() for file in REUSABLE_RESULTS}
        for file in leaves([[*node.values.values()] for node in self.nodes.values()], UserFile):
            if file.path.resolve() in replaced:
                raise NgraftError(
                    f"{self.name}: {file.path} is an input, and this run would overwrite it. Copy "
                    "it elsewhere, or change `name`."
                )

    def node(self, stage: str, point: int, system: str | None) -> Node | None:
        """None if the stage has nothing to do at this point."""
        if (stage, point, system) not in self._asked:
            try:
                self._asked[stage, point, system] = self._derived(stage, Scope(self, point, system))
            except Absent:
                self._asked[stage, point, system] = None
        return self._asked[stage, point, system]

    def _derived(self, stage: str, scope: Scope) -> Node:
        rule = self._rule_of(stage)
        values = {declaration: declaration.resolve(scope) for _, declaration in rule.declared}
        shards = (4 if scope.config.shards == "auto" else scope.config.shards) * any(
            "{shard}" in file for file in rule.outputs.values()
        )
        counted = [(name, values[declaration]) for name, declaration in rule.declared]
        counted = [(name, v.counted if isinstance(v, SettingValue) else v) for name, v in counted]
        key = fingerprint(msgspec.to_builtins([stage, counted, shards, self._code], enc_hook=str))
        node = self.nodes.setdefault(key, Node(stage, key, shards, rule, values))
        node.points.add(scope.point)
        return node

    def folder(self, node: Node) -> Path:
        return self.results if node.stage == LAST_STAGE else self.stages / node.stage / node.key

    def _receipts(self, node: Node, shard: int | None = None) -> list[Path]:
        if node.stage == LAST_STAGE:
            return [self.stamp]
        return self._files(node, "summary-{shard}.json" if node.shards else "summary.json", shard)

    def _files(self, node: Node, name: str, shard: int | None) -> list[Path]:
        """Of a sharded stage all, unless a job of one shard asks."""
        numbers = range(node.shards or 1) if shard is None or not node.shards else [shard]
        return [self.folder(node) / name.format(shard=number) for number in numbers]

    @property
    def receipts_by_point(self) -> list[list[Path]]:
        found = defaultdict[int, list[Path]](list)
        for node in self.nodes.values():
            for point in node.points:
                found[point] += self._receipts(node)
        return [found[point] for point in range(len(self.points))]

    def argument(self, value: object, shard: int | None) -> object:
        """A declared value as the stage's function gets it."""
        match value:
            case list():
                return [self.argument(item, shard) for item in value]
            case StageFile(key, file):
                files = self._files(self.nodes[key], file, shard)
                return files if self.nodes[key].shards and shard is None else files[0]
            case UserFile(path):
                return path
            case SettingValue(setting):
                return setting
        return value

    def job(self, node: Node, shard: int | None = None) -> Job:
        values = list(node.values.values())
        last = node is self.last
        named = {n: self.argument(node.values[d], shard) for n, d in node.rule.declared if n}
        outputs = {n: self._files(node, file, shard)[0] for n, file in node.rule.outputs.items()}
        before = dict.fromkeys(self.nodes[made.key] for made in leaves(values, StageFile))
        stake = AffectedPoints(sorted(node.points), len(self.points), self.failures)
        return Job(
            node.stage,
            node.key,
            None if shard is None else Shard(shard, node.shards),
            named | outputs,
            [self.results] if last else list(outputs.values()),
            self._receipts(node, shard)[0],
            [receipt for other in before for receipt in self._receipts(other, shard)],
            {file.path: file.digest for file in leaves(values, UserFile) if file.by_content},
            stake if self.is_sweep and not last else None,
            [f"{other.stage}/{other.key}" for other in self.nodes.values()] if last else [],
        )

    def jobs(self) -> Iterator[Job]:
        for node in self.nodes.values():
            yield from (self.job(node, shard) for shard in [*range(node.shards)] or [None])
