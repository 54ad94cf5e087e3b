"""A numpy Generator whose every method draws from a Stream."""

import ctypes
import math
import random
import threading
import weakref
from collections.abc import Callable, Generator
from functools import partial
from typing import Any, NoReturn

import numpy as np

from rngaudit.core._block import Origin
from rngaudit.core._errors import InputError
from rngaudit.core._stream import Floats, Stream, Words, word_dtype
from rngaudit.generators._base import to_uniforms

_READ_AHEAD = 2**14
_SPARE_BITS = 22  # keep the bias of a word below 2**-22 when the modulus is no power of two
_PATIENCE = 2**22  # outputs that one call may take from a source that has begun to cycle

_Next64 = ctypes.CFUNCTYPE(ctypes.c_uint64, ctypes.c_void_p)
_Next32 = ctypes.CFUNCTYPE(ctypes.c_uint32, ctypes.c_void_p)
_NextDouble = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p)


class _Bitgen(ctypes.Structure):
    """``bitgen_t`` of numpy/random/bitgen.h."""

    _fields_ = (
        ("state", ctypes.c_void_p),
        ("next_uint64", _Next64),
        ("next_uint32", _Next32),
        ("next_double", _NextDouble),
        ("next_raw", _Next64),
    )


def source_ended(stream: Stream) -> InputError:
    return InputError(
        f"{stream.name} ended before the sampler had the uniforms it needs. "
        "Give a longer input or ask for fewer draws."
    )


class _Buffer:
    """The stream's unread outputs, and the lock that numpy holds around each of its calls.

    An exception cannot cross numpy's C loops. So a callback that fails keeps the error and serves
    filler, which lets rejection loops end, and releasing the lock raises it: no filler is seen.
    """

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._lock = threading.RLock()
        self._error: BaseException | None = None
        self._taken_in_call = 0
        self._hold(np.empty(0, word_dtype(stream.modulus)))

    def __enter__(self) -> None:
        self._lock.acquire()
        self._taken_in_call = 0

    def __exit__(self, *_: object) -> None:
        error, self._error = self._error, None
        self._lock.release()
        if error is not None:
            raise error

    def _hold(self, values: Words) -> None:
        doubles = to_uniforms(values, self._stream.modulus, centred=False)
        self._values, self._position = values, 0
        # A memoryview gives Python numbers several times faster than an array.
        self._integers: Any = values.data
        self._doubles: Any = doubles.data

    def _refill(self, needed: int) -> None:
        unread = self._values[self._position :]
        self._hold(np.concatenate([unread, self._stream.read(max(needed, _READ_AHEAD))]))
        if len(self._values) < needed:
            raise source_ended(self._stream)

    def _refill_in_call(self, needed: int) -> None:
        self._refill(needed)
        self._taken_in_call += len(self._values)
        if self._taken_in_call > _PATIENCE and self._cycles():
            raise InputError(
                f"{self._stream.name} repeats a short cycle, on which numpy's samplers may never "
                "finish. Choose another generator or seed."
            )

    def _cycles(self) -> bool:
        return self._values[-128:].tobytes() in self._values[:-1].tobytes()

    def doubles(self, count: int) -> Floats:
        if self._position + count > len(self._values):
            self._refill(count)
        self._position += count
        return np.array(self._doubles[self._position - count : self._position])

    def serve_doubles(self) -> Generator[float, None, None]:
        while True:
            if self._position == len(self._doubles):
                self._refill_in_call(1)
            self._position += 1
            yield self._doubles[self._position - 1]

    def serve_words(self, width: int) -> Generator[int, None, None]:
        """The leading bits of the fraction whose digits in base m are consecutive outputs."""
        modulus, origin = self._stream.modulus, Origin(self._stream.modulus)
        if origin.binary:
            digits = math.ceil(width / origin.bits)
        else:
            digits = math.ceil((width + _SPARE_BITS) / math.log2(modulus))
        denominator = modulus**digits
        while True:
            if self._position + digits > len(self._integers):
                self._refill_in_call(digits)
            numerator = 0
            for digit in self._integers[self._position : self._position + digits]:
                numerator = numerator * modulus + digit
            self._position += digits
            yield (numerator << width) // denominator

    def guarded(
        self, serve: Callable[[], Generator[Any, None, None]], filler: Callable[[], Any]
    ) -> Generator[Any, None, None]:
        """A generator resumes inside its ``try``, so even Ctrl-C is caught; a function's is not."""
        while True:
            try:
                for value in serve():
                    yield value
                    while self._error is not None:
                        yield filler()
            except GeneratorExit:
                return
            except BaseException as error:
                self._error = self._error or error
            try:
                while self._error is not None:
                    yield filler()
            except KeyboardInterrupt as interrupt:
                self._error = interrupt


class _StreamBits(np.random.BitGenerator):
    def __init__(self, stream: Stream) -> None:
        super().__init__(0)
        self.name = stream.name
        self.buffer = buffer = _Buffer(stream)
        filler = random.Random(0)

        def words(width: int) -> Any:
            serve = partial(buffer.serve_words, width)
            return buffer.guarded(serve, partial(filler.getrandbits, width)).send

        # numpy passes the state pointer, which is NULL: each callback is ``send(None)``.
        next64 = _Next64(words(64))
        next_double = _NextDouble(buffer.guarded(buffer.serve_doubles, filler.random).send)
        self._callbacks = _Bitgen(None, next64, _Next32(words(32)), next_double, next64)
        signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        pointer_in = signature(("PyCapsule_GetPointer", ctypes.pythonapi))
        address = pointer_in(self.capsule, b"BitGenerator")
        ctypes.memmove(address, ctypes.byref(self._callbacks), ctypes.sizeof(_Bitgen))
        weakref.finalize(self, stream.close)

    @property
    def lock(self) -> Any:  # type: ignore[override]
        return self.buffer

    def random_raw(self, size: Any = None, output: bool = True) -> Any:
        with self.buffer:  # this one method of numpy's takes the base class's lock
            return super().random_raw(size, output)  # type: ignore[call-overload]

    def spawn(self, n_children: int) -> NoReturn:
        raise InputError(f"{self.name} is one stream and cannot spawn others. Use pcg64.")

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"A Generator on {self.name} cannot be copied or pickled.")


class StreamGenerator(np.random.Generator):
    """``random`` reads whole blocks. It gives what the callbacks would, many times faster."""

    def __init__(self, stream: Stream) -> None:
        self._bits = _StreamBits(stream)
        super().__init__(self._bits)

    def __str__(self) -> str:
        return f"Generator({self._bits.name})"

    def random(self, size: Any = None, dtype: Any = np.float64, out: Any = None) -> Any:
        if size is None or out is not None or np.dtype(dtype) != np.float64:
            return super().random(size, dtype, out)
        shape = np.broadcast_shapes(size)
        with self._bits.buffer:
            return self._bits.buffer.doubles(math.prod(shape)).reshape(shape)
