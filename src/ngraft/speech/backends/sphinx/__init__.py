"""Embedded PocketSphinx."""
