"""Searching and scoring with a token-and-duration transducer (TDT), whatever runs it.

After Xu et al., "Efficient Sequence Transduction by Jointly Predicting Tokens and Durations".
"""
