# ngraft: adapt an n-gram language model to a domain. config/README.md lists the settings.
# profiles/default/config.yaml holds the options with which Snakemake runs it.

from snakemake.utils import min_version

from ngraft.pipeline.wiring import Wiring

min_version("9.25")

# There is no `configfile:` here: its keys would leak into every user's run.
wiring = Wiring(config, workflow)


wildcard_constraints:
    key="[0-9a-f]{16}",
    shard=r"\d+",


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/recordings.smk"
include: "workflow/rules/web.smk"
include: "workflow/rules/corpus.smk"
include: "workflow/rules/models.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/results.smk"


wiring.connect(rules)


include: "workflow/rules/publish.smk"


rule all:
    default_target: True
    input:
        rules.publish.output,
        wiring.receipts,
        wiring.repeat_flags,


onstart:
    wiring.start()


onsuccess:
    wiring.finish(succeeded=True)


onerror:
    wiring.finish(succeeded=False)
