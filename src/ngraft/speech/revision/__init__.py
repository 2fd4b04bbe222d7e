"""A recogniser's draft, and the loop that tests edits of it against the audio."""
