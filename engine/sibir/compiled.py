"""The decorator that turns a plain loop into a cached machine-code kernel."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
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
_WAITING = "sibir:waiting"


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
    compile_it = register_jitable(forceinline=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True)
    return cast(Function, compile_it(function))


def is_missing(compiled: Any) -> bool:
    """The kernel is neither in memory nor on disk, and could be put on disk."""
    package, name = compiled.__module__.split(".")[1], f"{compiled.__module__.rpartition('.')[2]}.{compiled.__name__}"
    folder = _cache_folder(package)
    return not getattr(compiled, "signatures", True) and folder is not None and not any(folder.rglob(f"{name}-*.nbi"))


def compile_for(compiled: Any, *arguments: object) -> None:
    """Without running it, so the arguments need only be of the right types."""
    compiled.compile(tuple(map(numba.typeof, arguments)))


@contextmanager
def while_compiling(tell: Callable[[bool], None]) -> Iterator[None]:
    """Calls `tell(True)` when numba begins to compile, which happens once an install, and `tell(False)` after."""

    watcher = _Watcher(tell)
    with event.install_listener("numba:compile", watcher), event.install_listener(_WAITING, watcher):
        yield


@contextmanager
def waiting_for_compiler() -> Iterator[None]:
    """Counts as compiling, though another process does it."""
    with event.trigger_event(_WAITING):
        yield


class _Watcher(event.Listener):  # type: ignore[misc]
    def __init__(self, tell: Callable[[bool], None]) -> None:
        self._tell, self._depth = tell, 0

    def on_start(self, _: object) -> None:
        self._depth += 1
        self._tell(True)

    def on_end(self, _: object) -> None:
        # A thread may begin to watch while another is already compiling.
        self._depth = max(self._depth - 1, 0)
        self._tell(self._depth > 0)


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
    for home in (_usual_home, _temporary_home):
        with suppress(OSError):
            folder = (base := home() / "sibir-kernels") / f"{package}-{digest.hexdigest()[:16]}"
            if not folder.exists():
                folder.mkdir(parents=True, exist_ok=True)
                _remove_unused(base)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _usual_home() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sibir"))


def _temporary_home() -> Path:
    """For a user with no home to write in. It holds machine code, so nobody else may be able to write there."""
    user = getattr(os, "getuid", int)()
    (home := Path(tempfile.gettempdir()) / f"sibir-{user}").mkdir(0o700, exist_ok=True)
    if os.name == "posix" and (home.lstat().st_uid != user or home.lstat().st_mode & 0o077):
        raise PermissionError(home)
    return home


def _remove_unused(base: Path) -> None:
    for folder in base.iterdir():
        if time.time() - folder.stat().st_mtime > _UNUSED_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
