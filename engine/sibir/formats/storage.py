"""Reading within the size limit, and writing so that a failure leaves the old file whole."""

import errno
import os
import secrets
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from sibir.messages import BadFile
from sibir.model.size_limits import MAX_FILE_BYTES


def refuse_if_too_large(size: int, path: object) -> None:
    if size > MAX_FILE_BYTES:
        raise BadFile.because("file-too-large", path=path, megabytes=-(-size >> 20), most=MAX_FILE_BYTES >> 20)


def read_bytes(path: Path) -> bytes:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EINVAL, "it is not an ordinary file")
    refuse_if_too_large(status.st_size, path)
    return path.read_bytes()


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete and on disk."""
    path = Path(os.path.realpath(path))
    _refuse_read_only(path)
    draft = path.with_name(f".sibir-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def replacing_in(folder: Path, outdated: Iterable[Path]) -> Iterator[Path]:
    """A draft folder whose files all move into `folder`, in place of the `outdated` ones, or none of them do."""
    is_new = not folder.exists()
    folder.mkdir(exist_ok=True)
    stage = Path(tempfile.mkdtemp(prefix=".sibir-", dir=folder))
    new, old = stage / "new", stage / "old"
    moved: list[tuple[Path, Path]] = []
    try:
        new.mkdir()
        old.mkdir()
        yield new
        drafts = sorted(new.iterdir())
        in_the_way = {*outdated, *(folder / draft.name for draft in drafts)}
        for source, target in [(path, old / path.name) for path in sorted(in_the_way)] + [
            (draft, folder / draft.name) for draft in drafts
        ]:
            if source.exists():
                _refuse_read_only(source)
                source.replace(target)
                moved.append((source, target))
    except BaseException:
        # Should putting a file back fail too, the stage stays, with the old files in it.
        for source, target in reversed(moved):
            target.replace(source)
        shutil.rmtree(folder if is_new else stage, ignore_errors=True)
        raise
    shutil.rmtree(stage, ignore_errors=True)


def check_replaceable(path: Path) -> None:
    """Raises now what `replacing` would, before time is spent on what is to be written."""
    try:
        _refuse_read_only(path)
        tempfile.TemporaryFile(dir=Path(os.path.realpath(path)).parent).close()
    except OSError as error:
        raise BadFile.because("cannot-write", path=path, reason=error.strerror or error) from error


def _refuse_read_only(path: Path) -> None:
    """Renaming over a file would get round its protection."""
    if path.exists() and not path.is_file():
        raise OSError(errno.EINVAL, f"{path.name} is not an ordinary file")
    if path.exists() and not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, f"{path.name} is read-only")
