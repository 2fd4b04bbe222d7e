# Snakemake applies this to every run of the Snakefile beside this folder.
rerun-triggers: [mtime] # a stage's key already holds its settings, inputs, code and libraries
rerun-incomplete: true # go on after a kill
nolock: true # runs take turns by a lock that ends with its process; see `onstart`
scheduler: greedy # the default starts a solver for every few jobs, and gains nothing here
show-failed-logs: true # on a cluster, the cause of a failure is only in the job's log
