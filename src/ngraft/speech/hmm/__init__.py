"""Acoustic models seen as HMM states, so that any text can be matched against stored features."""
