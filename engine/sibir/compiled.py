"""The decorator that turns a plain loop into a cached machine-code kernel."""

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parent
_UNUSED_SECONDS = 30 * 24 * 3600


def kernel(function: Function) -> Function:
    """Compile `function` on first call. It may not allocate: callers pass every array in.

    That rule lets numba drop reference counting, which would otherwise cost more than the loops themselves.
    """
    folder = _cache_folder(function.__module__.split(".")[1])
    compile_it = numba.njit(cache=folder is not None, nogil=True, error_model="numpy", _nrt=False)
    # numba reads the folder while decorating; other users of numba in this process keep their own.
    theirs = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        return cast(Function, compile_it(function))
    finally:
        numba.config.CACHE_DIR = theirs


@cache
def _cache_folder(package: str) -> Path | None:
    """A folder named after the package's source, because numba misses a change to a callee in another file."""
    digest = hashlib.sha256(str(numba.config.BOUNDSCHECK).encode())
    for source in sorted({Path(__file__), _ROOT / "model" / "plan.py", *(_ROOT / package).rglob("*.py")}):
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
