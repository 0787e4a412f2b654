import os
import sys

import pytest

import sibir
from sibir import compiled
from sibir.scheduling import front


def test_the_front_that_is_compiled_aside_is_the_one_that_is_used():
    front.compile_now()
    sibir.schedule(sibir.load("sample:bam-zone"), "front")
    assert len(front.advance.signatures) == 1 and not compiled.is_missing(front.advance)


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX permissions")
def test_with_no_home_the_cache_goes_to_a_folder_that_only_the_user_can_write(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setattr(compiled.tempfile, "tempdir", str(tmp_path))
    own = tmp_path / f"sibir-{os.getuid()}"
    assert compiled._cache_folder.__wrapped__("risk").is_relative_to(own)
    own.chmod(0o777)
    assert compiled._cache_folder.__wrapped__("risk") is None
