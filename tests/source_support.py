"""Shared by the tests of sources."""

import io

import numpy as np

from rngaudit.sources._open import open_source


def read_all(source, count=10**6, **options):
    """The modulus, the words as a list, and the notes as one text."""
    with open_source(source, **options) as stream:
        words = stream.read(count)
        return stream.modulus, words.tolist(), " ".join(stream.notes)


def lines(values, form="%s"):
    return "".join(form % value + "\n" for value in values).encode()


def integers(modulus, count=3000):
    return np.random.default_rng(modulus).integers(0, modulus, count, dtype=np.uint64)


def randu(count=3000):
    return np.array([pow(65539, n + 1, 2**31) for n in range(count)], dtype=np.uint32)


class Pipe(io.RawIOBase):
    """Bytes that cannot be sought in, and that arrive a few at a time."""

    def __init__(self, data):
        self._file = io.BytesIO(data)

    def readinto(self, buffer):
        return self._file.readinto(memoryview(buffer)[:5000])


def read_labels(text, **options):
    """The labels that a text holds, in their order."""
    with open_source(text.encode(), **options) as stream:
        words, labels = stream.read(10**6), stream.symbols.labels
        if stream.symbols.packed_bits:
            words = [*np.unpackbits(words.astype(">u4").view("u1")), *stream.tail()]
        return [labels[word] for word in words]
