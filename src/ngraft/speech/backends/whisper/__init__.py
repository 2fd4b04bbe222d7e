"""Whisper, with shallow fusion of an n-gram model."""
