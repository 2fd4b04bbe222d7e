"""All the nodes of a run, and where their files go."""

from collections.abc import Iterable
from pathlib import Path

from ngraft.config.resolve import Settings, as_config
from ngraft.config.sweep import expand
from ngraft.errors import NgraftError
from ngraft.pipeline.checks import check_setup
from ngraft.pipeline.graph import Node, PointGraph
from ngraft.pipeline.inputs import Inputs
from ngraft.pipeline.job import FAILED_SUFFIX, WHOLE_SWEEP, Job, Output, summary_name

STAGES_FOLDER = ".stages"
STAMP_PREFIX = ".published-"
REUSABLE_RESULTS = (".", "adapted.arpa", "web.arpa", "adapted.dict", "corpus.txt", "new_words.tsv")


class Plan:
    def __init__(self, config: Settings, name: str = "The config") -> None:
        self.points = expand(config, name)
        self.is_sweep = bool(config.get("sweep"))
        first, inputs = self.points[0].settings, Inputs()
        self.cache = Path(first["cache"])
        self.results = Path(first["output"], first["name"])
        self.stages = Path(first["output"], STAGES_FOLDER)
        for point in self.points:
            check_setup(point.settings, name)
        self.graphs = [PointGraph(point.settings, inputs).nodes for point in self.points]
        points = [{"changes": p.changes, "settings": as_config(p.settings)} for p in self.points]
        everything = {
            f"{number}:{role}": node
            for number, graph in enumerate(self.graphs)
            for role, node in graph.items()
        }
        self._refuse_results_as_input(everything.values(), name)
        settings = {"points": points, "is_sweep": self.is_sweep}
        if self.is_sweep:
            # Snakemake removes the old results before `publish`, so that must not be what fails.
            everything["survivors"] = Node("survivors", settings, dict(everything))
        self.publish = Node("publish", settings, everything)
        self.stamp = self.results / f"{STAMP_PREFIX}{self.publish.key}.json"
        self._nodes = {(node.stage, node.key): node for node in everything.values()}

    def _refuse_results_as_input(self, nodes: Iterable[Node], name: str) -> None:
        replaced = {(self.results / file).resolve() for file in REUSABLE_RESULTS}
        for path in {path for node in nodes for path in node.files}:
            if Path(path).resolve() in replaced:
                raise NgraftError(
                    f"{name}: {path} is an input, and this run would overwrite it. Copy it "
                    "elsewhere, or change `name`."
                )

    def node(self, stage: str, key: str | None) -> Node:
        if stage == "publish":
            return self.publish
        if (stage, key) not in self._nodes:
            raise NgraftError("An input file or the config changed during the run. Run again.")
        return self._nodes[stage, key or ""]

    def output(self, node: Node) -> Output:
        if node is self.publish:
            return Output(self.results)
        return Output(self.stages / node.stage / node.key, node.shards)

    def job(self, node: Node, shard: int | None = None) -> Job:
        out, final = self.output(node), node is self.publish
        return Job(
            stage=node.stage,
            settings=node.settings | node.aside,
            out=out,
            upstream={role: self.output(other) for role, other in node.upstream.items()},
            files=node.files,
            summary_path=self.stamp if final else out / summary_name(shard),
            cache=self.cache,
            shard=shard,
            may_fail=self.is_sweep and node.stage not in WHOLE_SWEEP,
        )

    def forget_failures(self) -> None:
        """Have the stages that failed in an earlier sweep run again."""
        for node in self._nodes.values():
            for flag in self.output(node).folder.glob(f"*{FAILED_SUFFIX}"):
                self.stamp.unlink(missing_ok=True)
                flag.with_suffix(".json").unlink(missing_ok=True)
                flag.unlink(missing_ok=True)
