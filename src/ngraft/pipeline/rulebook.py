"""The rules' declarations, as Snakemake last read them.

With these, `ngraft run` derives the plan itself, and starts no Snakemake if nothing is left to do.
"""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import msgspec

from ngraft.errors import NgraftError
from ngraft.pipeline import conditions
from ngraft.pipeline.declarations import Declaration, Words
from ngraft.pipeline.plan import Rule
from ngraft.util.files import files_below, read_record, write_record
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.paths import code_fingerprint, workflow_file

SCRATCH = Path(".snakemake", "ngraft")


class _Fact(msgspec.Struct, tag=True):
    name: str


class _Call(msgspec.Struct, tag=True):
    word: str
    arguments: list["_Argument"]
    named: dict[str, "_Argument"]


_Argument = _Call | _Fact | str | list[str] | None


@dataclass(frozen=True)
class _Entry:
    declared: list[tuple[str | None, _Call]]
    outputs: dict[str, str]


def _path() -> Path:
    files = [workflow_file("Snakefile"), *files_below(workflow_file("workflow/rules"))]
    return SCRATCH / f"rules-{fingerprint([code_fingerprint(), *map(digest, files)])}.json"


def _call(declaration: Declaration) -> _Call:
    said = declaration.said
    assert said
    named = {name: _argument(value) for name, value in said.named.items()}
    return _Call(said.word, list(map(_argument, said.arguments)), named)


def _argument(value: object) -> _Argument:
    if isinstance(value, Declaration):
        return _call(value)
    if value is None or isinstance(value, str | list):
        return value
    if getattr(conditions, name := getattr(value, "__name__", ""), None) is not value:
        raise LookupError(f"{value} is not in conditions.py.")
    return _Fact(name)


def save_rules(rules: dict[str, Rule]) -> None:
    with suppress(LookupError):  # a rule with a function of its own needs Snakemake to read it
        entries = {
            stage: _Entry([(name, _call(each)) for name, each in rule.declared], dict(rule.outputs))
            for stage, rule in rules.items()
        }
        write_record(_path(), entries)


def saved_rules() -> dict[str, Rule] | None:
    words = Words(lambda *_: None)

    def declared(call: _Call) -> Declaration:
        named = {name: value(argument) for name, argument in call.named.items()}
        made: Declaration = getattr(words, call.word)(*map(value, call.arguments), **named)
        return made

    def value(argument: _Argument) -> object:
        if isinstance(argument, _Fact):
            return getattr(conditions, argument.name)
        return declared(argument) if isinstance(argument, _Call) else argument

    try:
        entries = read_record(_path(), dict[str, _Entry])
    except NgraftError:
        return None
    return {
        stage: Rule([(name, declared(call)) for name, call in entry.declared], entry.outputs)
        for stage, entry in entries.items()
    }
