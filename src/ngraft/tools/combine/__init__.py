"""One transcript from several, by voting."""
