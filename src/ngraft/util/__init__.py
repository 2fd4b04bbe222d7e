"""Helpers that know nothing of speech or language: files, processes, threads and progress."""
