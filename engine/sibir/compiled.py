"""The decorator that turns a plain loop into a cached machine-code kernel."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic, overload, register_jitable
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parent
_BORROWS_FROM = dict.fromkeys(("explaining", "optimising", "proving", "risk"), ("scheduling",))
_MODEL_PARTS = ("plan.py", "size_limits.py", "validation/graph.py")
"""All that kernels outside the model may take from it."""
_UNUSED_SECONDS = 30 * 24 * 3600


def kernel(function: Function) -> Function:
    """Compile `function` on first call. It may not allocate: callers pass every array in.

    That rule lets numba drop reference counting, which would otherwise cost more than the loops themselves.
    """
    folder = _cache_folder(function.__module__.split(".")[1])
    compile_it = numba.njit(
        cache=folder is not None, nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True
    )
    # numba reads the folder while decorating; other users of numba in this process keep their own.
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        return cast(Function, compile_it(function))
    finally:
        numba.config.CACHE_DIR = theirs


def inlined(function: Function) -> Function:
    """A part of a kernel. It is compiled into its callers, so handing it tuples of arrays costs nothing."""
    return cast(Function, register_jitable(forceinline=True, error_model="numpy", _nrt=False)(function))


@contextmanager
def while_compiling(tell: Callable[[bool], None]) -> Iterator[None]:
    """Calls `tell(True)` when numba begins to compile, which happens once an install, and `tell(False)` after."""

    class Watcher(event.Listener):  # type: ignore[misc]
        depth = 0

        def on_start(self, _: object) -> None:
            self.depth += 1
            tell(True)

        def on_end(self, _: object) -> None:
            self.depth -= 1
            tell(self.depth > 0)

    with event.install_listener("numba:compile", Watcher()):
        yield


def prefetch(array: NDArray[Any], index: int | np.int64) -> None:
    """In a kernel, start fetching an element that is needed soon. Any index is safe.

    On a million jobs nearly every look-up misses the processor's caches, and waiting for them is most of the cost.
    """


@intrinsic  # type: ignore[untyped-decorator]
def _fetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = context.make_array(signature.args[0])(context, builder, arguments[0])
        offset = builder.mul(arguments[1], builder.extract_value(parts.strides, 0))
        address = cgutils.pointer_add(builder, parts.data, offset, cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(hint, [address, *map(cgutils.int32_t, (0, 3, 1))])  # To read, into every cache level, as data.
        return context.get_dummy_value()

    return numba.void(array, numba.intp), generate


overload(prefetch, jit_options={"forceinline": True, "_nrt": False}, strict=False)(
    lambda array, index: lambda array, index: _fetch(array, index)
)


@cache
def _cache_folder(package: str) -> Path | None:
    """A folder named after the package's source, because numba misses a change to a callee in another file."""
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    packages = (package, *_BORROWS_FROM.get(package, ()))
    sources = {Path(__file__), *(_ROOT / "model" / name for name in _MODEL_PARTS)}
    for source in sorted(sources.union(*((_ROOT / each).rglob("*.py") for each in packages))):
        digest.update(source.read_bytes())
    base = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sibir")) / "sibir-kernels"
    folder = base / f"{package}-{digest.hexdigest()[:16]}"
    try:
        if not folder.exists():
            folder.mkdir(parents=True, exist_ok=True)
            _remove_unused(base)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _remove_unused(base: Path) -> None:
    for folder in base.iterdir():
        if time.time() - folder.stat().st_mtime > _UNUSED_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
