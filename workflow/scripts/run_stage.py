"""Run one job of any stage. Its logic is in ngraft/pipeline/stages/<rule>.py."""

from ngraft.pipeline.runner import run_job

run_job(snakemake.input, snakemake.output, snakemake.params, snakemake.log[0], snakemake.threads)
