"""Letting a domain's n-gram model choose between readings of what a recogniser heard."""
