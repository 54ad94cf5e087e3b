"""Everything that touches numba. Importing this module is what makes a run pay for it."""

import functools
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from llvmlite import binding, ir
from numba.core import event
from numba.extending import lower_builtin, type_callable

from rngaudit.core import _kernel

# Quick loading rests on numba's internals, so other releases keep the stock behaviour.
_QUICK_LOADING_TESTED = {(0, 68)}
_NO_CACHE = (
    "The kernel cache cannot be written, so every run compiles again. Free some disk space, or set "
    "NUMBA_CACHE_DIR to a folder that can be written."
)


def compile_lazily(function: Callable[..., Any]) -> Any:
    options = {"nogil": True, "error_model": "numpy"}
    try:
        dispatcher = numba.njit(function, cache=True, **options)
    except RuntimeError:  # no writable cache folder
        _kernel.notice(_NO_CACHE)
        return numba.njit(function, **options)
    if hasattr(dispatcher, "_cache"):
        if numba.version_info.short in _QUICK_LOADING_TESTED:
            _load_without_the_compiler(dispatcher._cache)
            _load_machine_code_alone(dispatcher._cache._impl)
        _survive_faults(dispatcher._cache)
    return dispatcher


def _survive_faults(cache: Any) -> None:
    """A damaged cache is emptied and refilled. One that cannot be written is done without."""
    load, save = cache.load_overload, cache.save_overload

    def load_overload(signature: Any, context: Any) -> Any:
        try:
            return load(signature, context)
        except Exception:  # unpickling may raise anything
            with suppress(OSError):
                cache.flush()
            return None

    def save_overload(signature: Any, compiled: Any) -> None:
        try:
            save(signature, compiled)
        except Exception:
            _kernel.notice(_NO_CACHE)

    cache.load_overload, cache.save_overload = load_overload, save_overload


def _load_without_the_compiler(cache: Any) -> None:
    """numba imports its whole compiler before it reads its cache, which slows every warm run.

    Cached kernels need only the memory runtime.
    """
    from numba.core.runtime import rtsys

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        return cache._load_overload(signature, context)

    cache.load_overload = load_overload


def _load_machine_code_alone(stored: Any) -> None:
    """A kernel is stored with bitcode, which is slow to read and serves only to compile callers."""
    rebuild = stored.rebuild

    def rebuild_quickly(context: Any, payload: Any) -> Any:
        (name, kind, (code, bitcode)), function, *rest = payload
        context.codegen()._engine._defined_symbols.add(function.llvm_cpython_wrapper_name)
        compiled = rebuild(context, ((name, kind, (code, _no_bitcode())), function, *rest))
        compiled.library._get_module_for_linking = lambda: binding.parse_bitcode(bitcode)
        return compiled

    stored.rebuild = rebuild_quickly


@functools.cache
def _no_bitcode() -> bytes:
    return binding.parse_assembly("").as_bitcode()


def _instruction(function: Callable[..., Any], operands: int, emit: Callable[..., Any]) -> None:
    def typer(context: Any) -> Any:
        return (lambda word: word) if operands == 1 else (lambda left, right: left)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(builder, *arguments)

    type_callable(function)(typer)
    lower_builtin(function, *[numba.types.Integer] * operands)(lower)


def _emit_multiply_high(builder: Any, left: Any, right: Any) -> Any:
    wide = ir.IntType(128)
    product = builder.mul(builder.zext(left, wide), builder.zext(right, wide))
    return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))


_instruction(_kernel.popcount, 1, lambda builder, word: builder.ctpop(word))
_instruction(_kernel.multiply_high, 2, _emit_multiply_high)


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        _kernel.notice("Compiling kernels for this machine. They are kept for later runs.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
