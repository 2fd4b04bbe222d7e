"""Getting a list's terms into a transcript: propose them by sound, and let the audio judge."""
