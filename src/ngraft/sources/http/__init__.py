"""The crawler: polite and guarded HTTP, with its cache."""
