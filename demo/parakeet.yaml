# `make demo-parakeet` prepares the data and runs this.
name: demo-parakeet
language: en
seed: demo/data/seed.txt
dev: demo/data/dev.txt
base_model: pocketsphinx:en-us
lexicon: none
shards: 2
search:
  engine: local
  pages: demo/data/web
evaluate:
  text: [demo/data/test.txt]
  audio: [demo/data/synthetic-speech]
  decoder: parakeet
