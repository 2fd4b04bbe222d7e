# An ngraft run. Paths start at the working directory. The first four keys and the engine are required.
name: my-domain                 # results go to results/my-domain/
language: en                    # ISO 639-1
seed: seed.txt                  # prose, transcripts, keywords or recordings: files or folders
base_model: pocketsphinx:en-us  # or a path to an ARPA file or a Sphinx binary, or none

# terms: glossary.csv           # names to get right: a term a line, or term, sounds_like, weight
# dev: dev.txt                  # tunes the mixture; by default part of the seed is held out
# lexicon: base.dict            # English default: PocketSphinx's; other languages have none
# recipe: default               # or thesis

search:
  engine: none                  # no search for more text. Also offline: local, corpus, zim
  # engine: wikipedia           # online; it gets your seed's rarer words. Also searxng, brave, serpapi, ddgs
  # budget: 1000                # the most pages to fetch
  # url: http://localhost:8888  # searxng, or another endpoint for the engine
  # pages: some/folder          # local: pages, documents or WARC files; corpus: JSONL or Parquet
  # urls: urls.txt              # urls: one per line

fetch:
  contact:                      # your e-mail address, sent to the sites that you visit

# normalize:
#   replace: {PostgreSQL: postgres q l}

# prune:
#   max_ngrams: 2000000

evaluate:
  decoder: parakeet             # 25 languages. Or faster-whisper:large-v3-turbo; for Kaldi, pocketsphinx
  # text: [test.txt]
  # audio: [audio/]             # Kaldi folder, STM, JSONL manifest, or audio + .txt pairs

# export: [terms]               # nemo, kaldi, vosk, pyctcdecode, pocketsphinx

# sweep:
#   search.budget: [300, 1000]
