"""Reading people's files, and normalising text to spoken words."""
