"""Audio, lexicons, pronunciations, decoders and word error rates."""
