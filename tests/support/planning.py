from pathlib import Path

from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, OutputSettings, ResourceSettings

SNAKEFILE = Path(__file__).parents[2] / "workflow/Snakefile"


def planned(config):
    """The plan that the rule files give for a config. Planning sends no query."""
    config = config | {"search": {"engine": "wikipedia"} | config.get("search", {})}
    with SnakemakeApi(OutputSettings(dryrun=False)) as api:
        workflow = api.workflow(ResourceSettings(), ConfigSettings(config), snakefile=SNAKEFILE)
        return workflow._workflow.globals["wiring"].plan
