"""The stages of a run, their fingerprints, and their wiring to Snakemake."""
