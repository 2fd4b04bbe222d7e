# The kinds of experiment in chapter 5 of Gregušová, "Domain Specific Data Crawling for Language
# Model Adaptation". Each point changes one thing from the thesis recipe.
name: thesis-experiments
language: en
seed: seed.txt
dev: dev.txt
base_model: pocketsphinx:en-us
recipe: thesis
g2p: {enabled: false}  # the recipe adds no word that the lexicon lacks
search:
  engine: local
  pages: pages/
evaluate:
  text: [test.txt]
sweep:
  - {}
  - {queries.count: 100}
  - {queries.count: 1000}
  - {queries.order: 1}
  - {queries.order: 2}
  - {queries.order: 4}
  - {queries.method: rare}
  - {queries.length_penalty: 10}
  - {queries.length_penalty: 25}
  - {queries.min_pages: 25}
  - {filter.max_perplexity: 250}
  - {filter.max_perplexity: 300}
  - {filter.max_perplexity: null}
  - {filter.unigram_documents: true, filter.unigram_threshold: -3}
  - {filter.unigram_paragraphs: true}
  - {filter.unigram_paragraphs: true, filter.unigram_statistic: average}
  - {filter.unigram_paragraphs: true, filter.unigram_window: 10}
