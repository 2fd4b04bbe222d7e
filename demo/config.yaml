# `make demo` prepares the data and runs this.
name: demo
language: en
seed: demo/data/seed.txt
dev: demo/data/dev.txt
base_model: pocketsphinx:en-us
shards: 2
search:
  engine: local
  pages: demo/data/web
evaluate:
  text: [demo/data/test.txt]
  audio: [demo/data/synthetic-speech]
