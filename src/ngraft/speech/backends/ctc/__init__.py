"""Hugging Face CTC models, such as wav2vec2."""
