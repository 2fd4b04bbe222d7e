"""Pronunciation lexicons, and pronunciations for the words that they lack."""
