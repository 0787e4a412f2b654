import configparser
import os
import plistlib
import shlex
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import sibir

pytest.importorskip("PySide6.QtCore", exc_type=ImportError)

from sibir_gui import desktop


def gui(*arguments, **settings):
    command = [sys.executable, "-m", "sibir_gui", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | settings)


def test_version():
    assert gui("--version").stdout == f"sibir-gui {sibir.__version__}\n"


@pytest.mark.skipif(sys.platform != "linux", reason="writes a freedesktop entry")
def test_the_entry_starts_sibir_and_can_be_removed(tmp_path):
    assert gui("--add-to-desktop", XDG_DATA_HOME=str(tmp_path)).returncode == 0
    parser = configparser.RawConfigParser()
    parser.read(entry := tmp_path / "applications" / "sibir.desktop", "utf-8")
    *command, file = shlex.split(parser["Desktop Entry"]["Exec"])
    assert file == "%f" and sibir.__version__ in subprocess.check_output([*command, "--version"], text=True)
    kind = ElementTree.parse(tmp_path / "mime" / "packages" / "sibir.xml").find("{*}mime-type")
    assert (
        kind.get("type") + ";" == parser["Desktop Entry"]["MimeType"]
        and kind.find("{*}glob").get("pattern") == "*.sibir"
    )
    assert gui("--remove-from-desktop", XDG_DATA_HOME=str(tmp_path)).returncode == 0 and not entry.exists()
    (tmp_path / "file").touch()
    refused = gui("--add-to-desktop", XDG_DATA_HOME=str(tmp_path / "file"))
    assert refused.returncode == 2 and "Traceback" not in refused.stderr


def test_an_odd_path_is_quoted():
    assert desktop._desktop_word('a b$"%\\') == r'"a b\\$\\"%%\\\\"'


def test_the_bundle_for_macos(tmp_path, monkeypatch):
    monkeypatch.setattr(desktop.Path, "home", lambda: tmp_path)
    about, program = desktop.add_to_desktop("darwin")
    assert plistlib.loads(about.read_bytes())["CFBundleExecutable"] == program.name
    desktop.remove_from_desktop("darwin")
    assert not list((tmp_path / "Applications").iterdir())
