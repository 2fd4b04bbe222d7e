"""Whisper in either runtime, with long audio, guards and the fusion of an n-gram model."""
