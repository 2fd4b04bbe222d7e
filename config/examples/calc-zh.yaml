# Chinese spreadsheet guides. Text is split as the base is: into characters, or into its words.
name: calc-zh
language: zh
seed: seed.txt
dev: dev.txt
base_model: zh.arpa  # ngraft train general-zh.txt -o zh.arpa
search:
  engine: local
  pages: pages/
evaluate:
  text: [test.txt]
