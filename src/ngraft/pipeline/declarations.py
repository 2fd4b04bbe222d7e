"""How a rule declares its inputs and settings. workflow/rules/common.smk explains each helper."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path
from typing import Any, Protocol, TypeVar

import msgspec

from ngraft.settings.run import Config, Point
from ngraft.util.files import PathLike

Leaf = TypeVar("Leaf")
Condition = Callable[[Config], object]
Setting = str | Condition  # a dotted name, or what follows from the config


class NothingToDo(Exception):
    """The stage is not needed with these settings."""


@dataclass(frozen=True)
class StageFile:
    key: str  # of the stage that makes it
    file: str


@dataclass(frozen=True)
class UserFile:
    path: Path
    digest: str
    is_single: bool  # one file, which its job can afford to check again


@dataclass(frozen=True)
class SettingValue:
    value: object
    tracked: object  # the part of it that can change the result


class PlanQueries(Protocol):
    """What a declaration can ask of the plan that is being made."""

    points: list[Point]

    def stage_file(self, stage: str, file: str, scope: "Scope") -> StageFile | None: ...

    def receipts_of(
        self, stages: Collection[str], scope: "Scope", upstream: bool
    ) -> list[StageFile]: ...

    def user_file(self, path: Path) -> UserFile: ...

    def audio_set(self, source: str, config: Config) -> UserFile: ...


@dataclass(frozen=True)
class Scope:
    """The sweep point and the system for which a rule is being planned."""

    planner: PlanQueries
    point: int
    system: str | None  # base, seed or adapted

    @property
    def config(self) -> Config:
        return self.planner.points[self.point].config

    def setting(self, name: Setting) -> Any:
        read = attrgetter(name) if isinstance(name, str) else name
        return read(self.config)


def leaves(value: object, kind: type[Leaf]) -> Iterator[Leaf]:
    """Yield the items of one type from nested lists."""
    if isinstance(value, list):
        for item in value:
            yield from leaves(item, kind)
    elif isinstance(value, kind):
        yield value


def _without(value: object, keys: Collection[str]) -> object:
    if isinstance(value, dict):
        return {key: _without(item, keys) for key, item in value.items() if key not in keys}
    if isinstance(value, list):
        return [_without(item, keys) for item in value]
    return value


@dataclass(frozen=True, eq=False)
class Declaration:
    """An input or a param. The planner resolves it; Snakemake then calls it, like any function."""

    resolve: Callable[[Scope], object]
    planned: Callable[["Declaration", Any], object]  # its value for the job with some wildcards


class Input(Declaration):
    def __call__(self, wildcards: Any) -> object:
        return self.planned(self, wildcards)


class Param(Declaration):
    def __call__(self, wildcards: Any, input: Any) -> object:
        # Snakemake does not track a param that takes `input`. The stage's key does that.
        return self.planned(self, wildcards)


@dataclass(frozen=True)
class RuleHelpers:
    """The functions that rule files call to make declarations."""

    planned: Callable[[Declaration, Any], object]

    def made_by(self, stage: str, file: str, system: str | None = None) -> Input:
        def resolve(scope: Scope) -> StageFile | None:
            own = replace(scope, system=system or scope.system)
            return scope.planner.stage_file(stage, file, own)

        return Input(resolve, self.planned)

    def receipts_of(self, *stages: str, upstream: bool = False) -> Input:
        def resolve(scope: Scope) -> list[StageFile]:
            return scope.planner.receipts_of(stages, replace(scope, system="adapted"), upstream)

        return Input(resolve, self.planned)

    def given(self, name: Setting, at: Callable[[str], PathLike] = Path) -> Input:
        def resolve(scope: Scope) -> object:
            sources = scope.setting(name)
            if isinstance(sources, list):
                return [scope.planner.user_file(Path(at(source))) for source in sources]
            return scope.planner.user_file(Path(at(sources))) if sources else None

        return Input(resolve, self.planned)

    def given_audio(self, name: str) -> Input:
        def resolve(scope: Scope) -> list[UserFile]:
            return [scope.planner.audio_set(each, scope.config) for each in scope.setting(name)]

        return Input(resolve, self.planned)

    def where(self, condition: Condition, each: Input) -> Input:
        def resolve(scope: Scope) -> object:
            return each.resolve(scope) if condition(scope.config) else None

        return Input(resolve, self.planned)

    def for_system(self, **inputs: Input) -> Input:
        def resolve(scope: Scope) -> object:
            return inputs[scope.system].resolve(scope) if scope.system in inputs else None

        return Input(resolve, self.planned)

    def beyond_base(self, each: Input) -> Input:
        return self.for_system(seed=each, adapted=each)

    def first_of(self, *inputs: Input) -> Input:
        def resolve(scope: Scope) -> object:
            return next(filter(None, (each.resolve(scope) for each in inputs)), None)

        return Input(resolve, self.planned)

    def per_point(self, each: Declaration) -> Declaration:
        def resolve(scope: Scope) -> list[object]:
            points = range(len(scope.planner.points))
            return [each.resolve(replace(scope, point=number)) for number in points]

        return replace(each, resolve=resolve)

    def setting(self, name: Setting, ignore: Collection[str] = ()) -> Param:
        def resolve(scope: Scope) -> SettingValue:
            value = scope.setting(name)
            return SettingValue(value, _without(msgspec.to_builtins(value), ignore))

        return Param(resolve, self.planned)

    def untracked(self, name: Setting) -> Param:
        return Param(lambda scope: SettingValue(scope.setting(name), None), self.planned)

    def constant(self, value: object) -> Param:
        return Param(lambda _: SettingValue(value, value), self.planned)

    def sweep_point(self) -> Param:
        def resolve(scope: Scope) -> SettingValue:
            point = scope.planner.points[scope.point]
            return SettingValue(point, point)

        return Param(resolve, self.planned)

    def only_if(self, name: Setting) -> Param:
        def resolve(scope: Scope) -> None:
            if not scope.setting(name):
                raise NothingToDo

        return Param(resolve, self.planned)

    def only_if_any_point(self, name: Setting) -> Param:
        def resolve(scope: Scope) -> None:
            points = range(len(scope.planner.points))
            if not any(replace(scope, point=number).setting(name) for number in points):
                raise NothingToDo

        return Param(resolve, self.planned)
