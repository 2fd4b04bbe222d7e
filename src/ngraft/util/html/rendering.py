"""Rendering the HTML pages. Every value is escaped."""

from datetime import timedelta
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from ngraft.util.plurals import counted


def render(package: str, template: str, **values: Any) -> str:
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader("ngraft.util.html")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["grouped"] = "{:,}".format
    environment.filters["counted"] = counted
    environment.filters["clock"] = lambda seconds: str(timedelta(seconds=int(seconds)))
    environment.tests["alnum"] = str.isalnum
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return environment.get_template(template).render(**values)
