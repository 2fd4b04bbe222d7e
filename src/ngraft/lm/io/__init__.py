"""Reading and writing the file formats of n-gram models."""
