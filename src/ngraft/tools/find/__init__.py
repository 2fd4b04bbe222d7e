"""Finding keywords and patterns in audio.

Each query is looked for in two ways. After Barciś, "Regular expressions on audio data", the pattern
is decoded with a bonus against the decoder's best path. After Birkeland, "Synchronisation of Speech
and Text for the Norwegian Book Industry", it is matched against the decoder's alternatives.
"""
