"""A page on which people read a text aloud, to make a test set."""
