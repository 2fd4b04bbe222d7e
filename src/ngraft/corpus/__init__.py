"""From pages to a corpus: language ID, filters, duplicates and relevance."""
