"""Planted defects that several checks must catch."""

import numpy as np
import specimens
from harness import sound

N = 2**17


def skewed():
    return ((sound(N) / 2**32) ** 1.3 * 2**32).astype(np.uint32)


def sticky(share=0.2):
    """Uniform words, of which some repeat the one before."""
    words = sound(N)
    places = np.flatnonzero(np.random.default_rng(2).random(N) < share)[1:]
    words[places] = words[places - 1]
    return words


def specimen(name):
    return lambda: specimens.FLAWED[name](N, 1)
