"""The runtime that runs Whisper in CTranslate2, through faster-whisper."""
