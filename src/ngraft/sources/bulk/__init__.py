"""Scanning JSONL and Parquet files for the documents that resemble a seed."""
