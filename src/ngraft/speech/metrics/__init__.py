"""Error rates of transcripts against their references."""
