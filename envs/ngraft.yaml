# In the checkout: conda env create -f envs/ngraft.yaml && conda activate ngraft && pip install .
# The Snakefile imports ngraft, so Snakemake and its jobs share this one environment.
name: ngraft
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11,<3.14
  - pip
