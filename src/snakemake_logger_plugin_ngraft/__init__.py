"""Snakemake finds a logger plugin by this package's name. `ngraft run` gives `--logger ngraft`."""

from ngraft.pipeline.logger_plugin import LogHandler

__all__ = ["LogHandler"]
