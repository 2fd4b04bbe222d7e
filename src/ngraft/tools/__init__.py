"""The tools that stand beside the pipeline: find, align, combine and record."""
