"""Scoring text by a domain's n-gram model and its terms: by words, or token by token."""
