"""The model folder: all that decoding needs of a run, in a form that can be copied anywhere."""
