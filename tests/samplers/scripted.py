"""Stand-ins for a numpy Generator whose uniforms a test chooses."""

import numpy as np

LARGEST = 1 - 2.0**-53


class Scripted:
    """The given uniforms, and then those of a sound generator."""

    def __init__(self, uniforms):
        self.unread = np.array(uniforms, dtype=float).ravel()
        self.rest = np.random.default_rng(1)

    def random(self, count):
        head, self.unread = self.unread[:count], self.unread[count:]
        return np.r_[head, self.rest.random(count - len(head))]


class Constant:
    def __init__(self, uniform):
        self.uniform = uniform

    def random(self, count):
        return np.full(count, self.uniform)
