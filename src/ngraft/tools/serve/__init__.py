"""A server for OpenAI's transcription route."""
