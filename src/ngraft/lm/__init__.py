"""Back-off n-gram models: their files, training, mixing, pruning and scoring."""
