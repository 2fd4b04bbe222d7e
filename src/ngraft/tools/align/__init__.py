"""Aligning long audio with its text.

Anchors follow Birkeland, "Synchronisation of Speech and Text for the Norwegian Book Industry".
Pauses and letter-to-phone rules follow Kalińczuk, "Analysis of knowledge requirements for text
alignment problem".
"""
