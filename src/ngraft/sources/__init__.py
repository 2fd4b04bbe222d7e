"""Queries, search engines, fetching, the caches, and guarded extraction."""
