"""Log mel features, as NeMo makes them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ngraft.speech.backends.parakeet.checkpoint import ParakeetConfig
from ngraft.util.arrays import Array

LOG_GUARD = 2.0**-24
EPSILON = 1e-5
# Slaney's scale is linear up to 1 kHz, which is 15 mels, and logarithmic above.
KNEE_HERTZ = 1000
KNEE_MELS = 15
LOG_STEP = np.log(6.4) / 27


def _mel_filters(bins: int, size: int, rate: int) -> Array:
    mels = np.linspace(0, KNEE_MELS + np.log(rate / 2 / KNEE_HERTZ) / LOG_STEP, bins + 2)
    scaled = np.where(mels < KNEE_MELS, mels / KNEE_MELS, np.exp(LOG_STEP * (mels - KNEE_MELS)))
    corners = sliding_window_view(KNEE_HERTZ * scaled, 3)
    hertz = np.fft.rfftfreq(size, 1 / rate)
    triangles = [np.interp(hertz, own, [0, 2 / (own[2] - own[0]), 0]) for own in corners]
    return np.array(triangles, np.float32).T


class LogMel:
    def __init__(self, config: ParakeetConfig) -> None:
        own = self._config = config.feature_extractor
        self._window = np.hanning(own.win_length).astype(np.float32)
        self._filters = _mel_filters(
            config.encoder_config.num_mel_bins, own.n_fft, own.sampling_rate
        )

    def __call__(self, samples: Array) -> Array:
        """Return a row per frame, with each band normalised over the segment."""
        own = self._config
        emphasised = np.append(
            samples[:1], samples[1:] - np.float32(own.preemphasis) * samples[:-1]
        )
        windows = sliding_window_view(np.pad(emphasised, own.win_length // 2), own.win_length)
        frames = windows[:: own.hop_length][: len(samples) // own.hop_length]
        spectra = np.fft.rfft(frames * self._window, own.n_fft)
        logs = np.log((spectra.real**2 + spectra.imag**2) @ self._filters + LOG_GUARD)
        normalised: Array = (logs - logs.mean(axis=0)) / (logs.std(axis=0, ddof=1) + EPSILON)
        return normalised.astype(np.float32, copy=False)
