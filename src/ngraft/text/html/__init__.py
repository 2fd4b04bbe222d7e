"""Extracting the prose of HTML pages."""
