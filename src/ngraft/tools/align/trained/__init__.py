"""Aligning with phone models that are learnt from the recording itself.

After Kalińczuk, "Analysis of knowledge requirements for text alignment problem", sections 6.2 and
6.3.
"""
