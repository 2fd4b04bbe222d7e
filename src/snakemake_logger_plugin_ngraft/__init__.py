"""Snakemake finds a logger plugin by this package's name. The default profile chooses it."""

from ngraft.pipeline.logger_plugin import LogHandler

__all__ = ["LogHandler"]
