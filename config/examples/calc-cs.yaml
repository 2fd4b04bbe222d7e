# Czech spreadsheet guides. With no lexicon, there is no adapted.dict.
name: calc-cs
language: cs
seed: seed.txt
dev: dev.txt
base_model: cs.arpa  # ngraft train general-cs.txt -o cs.arpa
search:
  engine: local
  pages: pages/
evaluate:
  text: [test.txt]
