"""Reading the declarations of Snakemake's rules, and what `use rule … with:` changes in them."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from types import CodeType
from typing import Any

from ngraft.errors import NgraftError
from ngraft.pipeline import snakemake_internals as internals
from ngraft.pipeline.declarations import Declaration, Input, Param
from ngraft.pipeline.job import JOB, RECEIPT, REPEAT_FLAG
from ngraft.pipeline.plan import Folders
from ngraft.pipeline.planner import Rule


def _identity(value: object) -> object:
    """Return what stands in a key for a user's value, or for a function that gives one."""
    if isinstance(code := getattr(value, "__code__", value), CodeType):
        return [code.co_code, code.co_names, [*map(_identity, code.co_consts)]]
    return repr(sorted(value, key=repr) if isinstance(value, frozenset | set) else value)


def _items(rule: Any) -> Iterator[tuple[str | None, object]]:
    yield from internals.all_items(rule.input)
    yield from internals.all_items(rule.params)


class RuleFiles:
    """A domain's rules, from each time that Snakemake has read the Snakefile."""

    def __init__(self, workflow: Any, folders: Folders) -> None:
        self._workflow = workflow
        self._folders = folders
        self._readings: list[Mapping[str, Any]] = []

    def add(self, rules: Mapping[str, Any]) -> None:
        self._readings.append(rules)

    def _declared(self, stage: str) -> Iterator[tuple[str | None, Declaration]]:
        items = (item for rules in self._readings for item in _items(rules[stage]))
        return ((name, each) for name, each in items if isinstance(each, Declaration))

    def name_of(self, declaration: Declaration, stage: str) -> str:
        return next(name or "" for name, each in self._declared(stage) if each is declaration)

    def _in_force(self, stage: str) -> Any:
        """Return the rule that writes the stage's folder."""
        folder = self._folders.pattern(stage, "")
        versions = [rules[stage] for rules in self._readings]
        staged = [
            rule
            for rule in versions
            if all(internals.pattern(file).startswith(folder) for file in rule.output)
        ]
        if not staged:
            raise NgraftError(
                f"No rule writes {folder}. Use the rule {stage} as it is too, and a copy of it "
                "for other outputs. To move all files, set `output` in the config, not `prefix`."
            )
        in_use = [rule for rule in staged if internals.is_in_use(self._workflow, rule)]
        return (in_use or staged)[-1]

    def rule_of(self, stage: str) -> Rule:
        rule = self._in_force(stage)
        own = [(name, each) for name, each in _items(rule) if name != JOB]
        declared = dict(self._declared(stage))
        outputs = {name: Path(internals.pattern(file)).name for name, file in rule.output.items()}
        return Rule(
            conditions=[each for name, each in own if not name and isinstance(each, Param)],
            inputs={name: each for name, each in declared.items() if name and type(each) is Input},
            params={name: each for name, each in declared.items() if name and type(each) is Param},
            outputs={name: outputs[name] for name in outputs if name not in (RECEIPT, REPEAT_FLAG)},
            receipt=outputs[RECEIPT],
            changes=[[n, _identity(each)] for n, each in own if not isinstance(each, Declaration)],
        )
