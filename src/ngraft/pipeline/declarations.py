"""What a rule can say of its inputs and settings. workflow/rules/common.smk explains the words."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import wraps
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import msgspec

from ngraft.settings.run import Config
from ngraft.util.files import PathLike
from ngraft.util.hashing import digest

if TYPE_CHECKING:
    from ngraft.pipeline.plan import Plan

Call = ParamSpec("Call")
Declared = TypeVar("Declared", bound="Declaration")
Leaf = TypeVar("Leaf")
Condition = Callable[[Config], object]
Setting = str | Condition  # a dotted name, or what follows from the config


class Absent(Exception):
    """The stage has nothing to do with these settings."""


@dataclass(frozen=True)
class StageFile:
    key: str
    file: str


@dataclass(frozen=True)
class UserFile:
    path: Path
    digest: str
    by_content: bool


@dataclass(frozen=True)
class SettingValue:
    value: object
    counted: object  # the part of it that can change the result


@dataclass(frozen=True)
class Scope:
    plan: "Plan"
    point: int
    system: str | None  # base, seed or adapted

    @property
    def config(self) -> Config:
        return self.plan.points[self.point].config

    def setting(self, name: Setting) -> Any:
        return (attrgetter(name) if isinstance(name, str) else name)(self.config)


def leaves(value: object, kind: type[Leaf]) -> Iterator[Leaf]:
    if isinstance(value, list):
        yield from (leaf for item in value for leaf in leaves(item, kind))
    elif isinstance(value, kind):
        yield value


def _without(value: object, keys: Collection[str]) -> object:
    if isinstance(value, dict):
        return {key: _without(item, keys) for key, item in value.items() if key not in keys}
    return [_without(item, keys) for item in value] if isinstance(value, list) else value


@dataclass(frozen=True)
class Said:
    """The call in a rule file that made a declaration."""

    word: str
    arguments: tuple[object, ...]
    named: dict[str, object]


@dataclass(frozen=True, eq=False)
class Declaration:
    resolve: Callable[[Scope], object]
    planned: Callable[["Declaration", Any], object]  # its value for the job with some wildcards
    said: Said | None = None


class Input(Declaration):
    def __call__(self, wildcards: Any) -> object:
        return self.planned(self, wildcards)


class Param(Declaration):
    def __call__(self, wildcards: Any, input: Any) -> object:
        # Snakemake does not track a parameter that takes `input`; the fingerprint does that.
        return self.planned(self, wildcards)


def _word(method: Callable[Call, Declared]) -> Callable[Call, Declared]:
    @wraps(method)
    def recorded(*arguments: Call.args, **named: Call.kwargs) -> Declared:
        said = Said(method.__name__, arguments[1:], named)
        return replace(method(*arguments, **named), said=said)

    return recorded


@dataclass(frozen=True)
class Words:
    planned: Callable[[Declaration, Any], object]

    @_word
    def where(self, condition: Condition, each: Input) -> Input:
        return Input(lambda s: each.resolve(s) if condition(s.config) else None, self.planned)

    @_word
    def made_by(self, stage: str, file: str, system: str | None = None) -> Input:
        def resolve(scope: Scope) -> StageFile | None:
            node = scope.plan.node(stage, scope.point, system or scope.system)
            if node and file not in node.rule.outputs.values():
                raise LookupError(f"The rule {stage} writes no {file}.")
            return StageFile(node.key, file) if node else None

        return Input(resolve, self.planned)

    @_word
    def given(self, name: Setting, at: Callable[[str], PathLike] = Path) -> Input:
        def file(scope: Scope, source: str) -> UserFile:
            if (path := Path(at(source)).absolute()) not in scope.plan.digests:
                scope.plan.digests[path] = digest(path)
            return UserFile(path, scope.plan.digests[path], path.is_file())

        def resolve(scope: Scope) -> object:
            value = scope.setting(name)
            return (
                [file(scope, v) for v in value]
                if isinstance(value, list)
                else value and file(scope, value)
            )

        return Input(resolve, self.planned)

    @_word
    def given_audio(self, name: str) -> Input:
        def audio_set(scope: Scope, source: str) -> UserFile:
            from ngraft.speech.audio.sets import set_digest

            how = source, scope.config.language, scope.config.evaluate.allow_commands
            if how not in scope.plan.digests:
                scope.plan.digests[how] = set_digest(*how)
            return UserFile(Path(source), scope.plan.digests[how], False)

        return Input(lambda s: [audio_set(s, source) for source in s.setting(name)], self.planned)

    @_word
    def for_system(self, **inputs: Input) -> Input:
        def resolve(scope: Scope) -> object:
            return inputs[scope.system].resolve(scope) if scope.system in inputs else None

        return Input(resolve, self.planned)

    @_word
    def beyond_base(self, each: Input) -> Input:
        return Input(lambda s: None if s.system == "base" else each.resolve(s), self.planned)

    @_word
    def first_of(self, *inputs: Input) -> Input:
        def resolve(scope: Scope) -> object:
            return next(filter(None, (each.resolve(scope) for each in inputs)), None)

        return Input(resolve, self.planned)

    @_word
    def per_point(self, each: Input) -> Input:
        def resolve(scope: Scope) -> object:
            points = range(len(scope.plan.points))
            return [each.resolve(replace(scope, point=number)) for number in points]

        return Input(resolve, self.planned)

    @_word
    def setting(self, name: Setting, aside: Collection[str] = ()) -> Param:
        def resolve(scope: Scope) -> SettingValue:
            value = scope.setting(name)
            return SettingValue(value, _without(msgspec.to_builtins(value), aside))

        return Param(resolve, self.planned)

    @_word
    def aside(self, name: Setting) -> Param:
        return Param(lambda scope: SettingValue(scope.setting(name), None), self.planned)

    @_word
    def of_plan(self, name: str) -> Param:
        return Param(
            lambda scope: SettingValue(value := getattr(scope.plan, name), value), self.planned
        )

    @_word
    def only_if(self, *names: Setting) -> Param:
        def resolve(scope: Scope) -> None:
            if not any(map(scope.setting, names)):
                raise Absent

        return Param(resolve, self.planned)
