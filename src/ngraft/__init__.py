"""Graft a domain onto a speech recogniser's n-gram language model."""

__version__ = "0.1.0"
