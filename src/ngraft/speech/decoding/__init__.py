"""The decoder interface, and what all backends share."""
