# For `--software-deployment-method conda`, and for `conda env create -f envs/ngraft.yaml`.
# ngraft is not in a package index: install it into this environment from its checkout or wheel.
name: ngraft
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11,<3.14
  - pip
