import sys

import pytest

from sibir_gui import system


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere Qt brings all that it needs")
@pytest.mark.parametrize(
    ("manager", "platform", "command"),
    [
        ("apt-get", "offscreen", "sudo apt-get install libegl1\n"),
        ("apt-get", "xcb", "sudo apt-get install libegl1 libxcb-cursor0\n"),
        ("dnf", "xcb", "sudo dnf install libglvnd-egl xcb-util-cursor\n"),
    ],
)
def test_a_missing_library_comes_with_the_command_that_installs_it(monkeypatch, manager, platform, command):
    monkeypatch.setattr(system, "_loads", lambda file: "EGL" not in file and "cursor" not in file)
    monkeypatch.setattr(system.shutil, "which", lambda name: name == manager)
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    assert system.missing_libraries_advice().endswith(command)
