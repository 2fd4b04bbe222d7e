"""How written forms are said: numbers, dates, amounts, abbreviations. The words are in words/."""
