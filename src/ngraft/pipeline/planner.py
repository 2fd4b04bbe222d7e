"""Deriving the jobs of a run and their keys from what the rules declare."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import msgspec

from ngraft.pipeline.declarations import (
    Declaration,
    NothingToDo,
    Param,
    Scope,
    SettingValue,
    StageFile,
    UserFile,
    leaves,
)
from ngraft.pipeline.job import InputFile, Job, Shard
from ngraft.pipeline.plan import FINAL_STAGES, Folders, Plan
from ngraft.settings.run import Config, Point
from ngraft.util.code_version import code_version
from ngraft.util.hashing import fingerprint, portable_digest

USUAL_SHARDS = 4
FEW_PAGES = 1000
PAGE_STAGES = ("fetch", "extract", "normalise", "score")


@dataclass(frozen=True)
class Rule:
    """What the planner knows of a Snakemake rule."""

    conditions: list[Declaration]  # the params without a name
    inputs: Mapping[str, Declaration]
    params: Mapping[str, Declaration]
    outputs: Mapping[str, str]  # file names, by the arguments that take them
    receipt: str
    changes: list[object]  # the inputs and params that a user has put in place of the rule's own


@dataclass(frozen=True)
class Node:
    """One run of a stage. Equal nodes of different points have one key, and so one folder."""

    stage: str
    key: str
    shards: int  # 0 if it is one job
    rule: Rule
    values: dict[str, object]  # of the named inputs and params


def _shards(stage: str, config: Config) -> int:
    if config.shards != "auto":
        return config.shards
    budgets = [engine.budget for engine in config.search.engine]
    is_small = config.queries.in_rounds and all(each and each <= FEW_PAGES for each in budgets)
    # The search has already fetched and read such pages, so more jobs would only start and end.
    return 1 if is_small and stage in PAGE_STAGES else USUAL_SHARDS


def _tracked(value: object) -> object:
    """Return the part of a declared value that goes into the key. No location does."""
    match value:
        case list():
            return list(map(_tracked, value))
        case SettingValue():
            return value.tracked
        case UserFile():
            return [value.path.name, value.digest]
    return value


class Planner:
    """Follows the rules' inputs back from the report."""

    def __init__(self, points: list[Point], rule_of: Callable[[str], Rule]) -> None:
        self.points = points
        self._rule_of = rule_of
        self._stages = Folders.of(points[0].config).stages
        self._nodes: dict[str, Node] = {}
        self._asked: dict[tuple[str, int, str | None], Node | None] = {}
        self._user_files: dict[object, UserFile] = {}  # each is read once for all points

    def plan(self) -> Plan:
        self._node("report", Scope(self, 0, None))
        jobs = (
            self._job(node, shard)
            for node in self._nodes.values()
            for shard in (range(node.shards) if node.shards else [None])
        )
        return Plan({job.name: job for job in jobs})

    def value_of(self, declaration: Declaration) -> object:
        """Return an input's files or a param's value for the adapted system of the first point."""
        try:
            value = declaration.resolve(Scope(self, 0, "adapted"))
        except NothingToDo:
            return None
        if isinstance(declaration, Param):
            return self._argument(value, None)
        return [str(file.path) for file in self._input_files(value, None)]

    def stage_file(self, stage: str, file: str, scope: Scope) -> StageFile | None:
        if not (node := self._node(stage, scope)):
            return None
        if file not in node.rule.outputs.values():
            raise LookupError(f"The rule {stage} writes no {file}.")
        return StageFile(node.key, file)

    def receipts_of(self, stages: Collection[str], scope: Scope, upstream: bool) -> list[StageFile]:
        """Return the stages' receipts, and if asked those of all before them, earliest first."""
        pending = [node.key for stage in stages if (node := self._node(stage, scope))]
        keys = set()
        while pending:
            if (key := pending.pop()) not in keys:
                keys.add(key)
                read = leaves([*self._nodes[key].values.values()], StageFile)
                pending += [file.key for file in read if upstream]
        return [
            StageFile(key, receipt.name)
            for key, node in self._nodes.items()
            if key in keys
            for receipt in self._paths(node, node.rule.receipt, None)
        ]

    def user_file(self, path: Path) -> UserFile:
        if path not in self._user_files:
            self._user_files[path] = UserFile(path, portable_digest(path), path.is_file())
        return self._user_files[path]

    def audio_set(self, source: str, config: Config) -> UserFile:
        from ngraft.speech.audio.sets import set_digest

        reading = source, config.language, config.evaluate.allow_commands
        if reading not in self._user_files:
            self._user_files[reading] = UserFile(Path(source), set_digest(*reading), False)
        return self._user_files[reading]

    def _node(self, stage: str, scope: Scope) -> Node | None:
        """Return the stage's node for a point and a system, or None if it has nothing to do."""
        question = stage, scope.point, scope.system
        if question not in self._asked:
            try:
                self._asked[question] = self._derive(stage, scope)
            except NothingToDo:
                self._asked[question] = None
        return self._asked[question]

    def _derive(self, stage: str, scope: Scope) -> Node:
        rule = self._rule_of(stage)
        # Conditions come first, so that a stage with nothing to do asks for no others.
        conditions = [condition.resolve(scope) for condition in rule.conditions]
        values = {
            name: each.resolve(scope) for name, each in {**rule.inputs, **rule.params}.items()
        }
        shards = _shards(stage, scope.config) if "{shard}" in rule.receipt else 0
        identity = [
            stage,
            _tracked(conditions),
            {name: _tracked(value) for name, value in values.items()},
            rule.changes,
            shards,
            code_version(f"ngraft.pipeline.stages.{stage}"),
        ]
        key = fingerprint(msgspec.to_builtins(identity, enc_hook=str))
        return self._nodes.setdefault(key, Node(stage, key, shards, rule, values))

    def _paths(self, node: Node, name: str, shard: int | None) -> list[Path]:
        """Return a stage's file for one shard, or for every shard if none is named."""
        folder = self._stages / node.stage / node.key
        if "{shard}" not in name:
            return [folder / name]
        numbers = range(node.shards) if shard is None else [shard]
        return [folder / name.format(shard=number) for number in numbers]

    def _argument(self, value: object, shard: int | None) -> object:
        """Return a declared value as the stage's function gets it."""
        match value:
            case list():
                return [self._argument(item, shard) for item in value]
            case StageFile(key, file):
                paths = self._paths(self._nodes[key], file, shard)
                return paths if "{shard}" in file and shard is None else paths[0]
            case UserFile(path):
                return path.absolute()
            case SettingValue(setting):
                return setting
        return value

    def _input_files(self, value: object, shard: int | None) -> Iterator[InputFile]:
        for made in leaves(value, StageFile):
            maker = self._nodes[made.key]
            paths = self._paths(maker, made.file, shard)
            is_receipt = made.file not in maker.rule.outputs.values()
            receipts = paths if is_receipt else self._paths(maker, maker.rule.receipt, shard)
            yield from map(InputFile, paths, receipts)
        for given in leaves(value, UserFile):
            yield InputFile(given.path, None, given.digest if given.is_single else None)

    def _job(self, node: Node, shard: int | None) -> Job:
        rule = node.rule
        arguments = {name: self._argument(value, shard) for name, value in node.values.items()}
        outputs = {name: self._paths(node, file, shard)[0] for name, file in rule.outputs.items()}
        return Job(
            stage=node.stage,
            key=node.key,
            shard=None if shard is None else Shard(shard, node.shards),
            inputs={name: [*self._input_files(node.values[name], shard)] for name in rule.inputs},
            arguments=arguments | outputs,
            outputs=list(outputs.values()),
            receipt=self._paths(node, rule.receipt, shard)[0],
            may_fail=len(self.points) > 1 and node.stage not in FINAL_STAGES,
        )
