# `snakemake --lint` needs a config whose files exist.
name: lint
language: en
seed: README.md
base_model: pocketsphinx:en-us
