# Hindi text on COVID-19. Untranslated paragraphs of Hindi pages are left out.
name: covid-hi
language: hi
seed: seed.txt
dev: dev.txt
base_model: hi.arpa  # ngraft train general-hi.txt -o hi.arpa
search:
  engine: local
  pages: pages/
evaluate:
  text: [test.txt]
