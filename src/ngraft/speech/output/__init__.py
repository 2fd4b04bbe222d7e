"""Transcripts as files: text, subtitles, tables and CTM."""
