"""Finding the names and terms of some documents that a recogniser is likely to miss."""
