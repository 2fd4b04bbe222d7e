"""The file formats that hold text, and telling them apart."""
