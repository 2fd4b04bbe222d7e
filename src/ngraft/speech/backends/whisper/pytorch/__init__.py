"""The runtime that runs Whisper in PyTorch."""
