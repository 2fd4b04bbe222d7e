"""Turning the bytes of a file or a web page into text."""
