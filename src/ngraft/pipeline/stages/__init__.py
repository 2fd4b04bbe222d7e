"""One function per stage: it reads the files of earlier stages, and writes its own."""
