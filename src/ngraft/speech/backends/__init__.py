"""The recognisers behind the decoder interface, a package each."""
