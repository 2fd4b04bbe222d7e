"""Letter-to-sound by a joint-sequence model.

After Bisani and Ney, "Joint-Sequence Models for Grapheme-to-Phoneme Conversion": align letters
with phones, then train an n-gram model on the aligned pairs.
"""
