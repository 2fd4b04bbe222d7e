# Snakemake applies this to every run of this checkout's Snakefile.
rerun-triggers: [mtime] # a stage's key already holds its settings, inputs, code and libraries
rerun-incomplete: true # go on after a kill
nolock: true # runs take turns by a lock that ends with its process
scheduler: greedy # the default starts a solver for every few jobs, and gains nothing here
logger: ngraft # a line a job, and the cause of a failure; --verbose shows all
