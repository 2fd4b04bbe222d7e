"""Swap the finished files into the results folder."""

from ngraft.pipeline.runner import run_publish

run_publish(snakemake.params.publication, snakemake.log[0])
