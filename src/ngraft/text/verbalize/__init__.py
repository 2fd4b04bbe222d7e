"""Verbalisation of numbers, dates, amounts and abbreviations. The words are in words/."""
