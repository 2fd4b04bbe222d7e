# ngraft run config.yaml --profile profiles/slurm     (needs the `slurm` extra)
executor: slurm
jobs: 100
latency-wait: 60
retries: 1 # a second attempt gets twice the memory and time
set-threads:
  fetch: 1 # on one machine it takes no core, but a cluster job needs one
# default-resources:
#   slurm_account: your-account
#   slurm_partition: your-partition
# set-resources:
#   explore:
#     runtime: 60 # minutes; a first attempt asks for at most 240
#   decode:
#     slurm_partition: your-gpu-partition
