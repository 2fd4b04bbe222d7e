"""Kneser-Ney estimation in bounded memory.

An n-gram shares its last word but one with its suffix, with the other n-grams of its context, and
with all that extend it to the left. So the text is split into parts by that word, and each part is
counted and estimated alone. Only the unigrams and the discounts are common to all parts.
"""
