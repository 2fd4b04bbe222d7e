from ngraft.pipeline.runner import run_job

run_job(snakemake.params.job, snakemake.log[0], snakemake.threads)
