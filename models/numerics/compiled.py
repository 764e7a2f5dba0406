"""The two ways in which code is compiled: as a kernel, or as a law that kernels inline."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Fused multiply-add is the only liberty taken: the other fast-math flags assume away infinity, which
# stands for "never". NumPy's error model drops the test before each division, which stops vectorising.
_OPTIONS: dict[str, Any] = {"fastmath": {"contract"}, "error_model": "numpy"}
INLINED: dict[str, Any] = {**_OPTIONS, "forceinline": True}


def law(function: F) -> F:
    """Leave a function as plain Python, so that it takes arrays, and let kernels inline it for scalars."""
    return cast(F, register_jitable(**INLINED)(function))


def kernel(function: F) -> F:
    """Compile a serial loop, and keep the machine code on disk."""
    # Numba looks only at the kernel's own file to tell whether its cache is stale, so an edited law
    # would go on giving old numbers. The cache file is named after the function: name it for the sources.
    function.__qualname__ += f"_{_compiled_sources_digest()}"
    return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))


@cache
def _compiled_sources_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if b"models.numerics.compiled" in source:
            digest.update(source)
    return digest.hexdigest()[:12]
