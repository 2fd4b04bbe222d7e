"""Normalising written text to the words of a language model."""
