"""The default of `find` that its command shows, without loading the search."""

DEFAULT_THRESHOLD = 0.5
