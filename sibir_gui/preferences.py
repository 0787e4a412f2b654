"""What Sibir remembers between runs, and where."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QLocale, QSettings

from sibir.messages.language import LANGUAGES

_MOST_RECENT = 10


def home() -> Path:
    return Path(os.environ.get("SIBIR_HOME") or platformdirs.user_data_dir("sibir", appauthor=False))


def stored() -> QSettings:
    return QSettings(str(home() / "window.ini"), QSettings.Format.IniFormat)


def keep(name: str, value: object) -> None:
    stored().setValue(name, value)


def choice(name: str, choices: tuple[str, ...]) -> str:
    """The first choice, unless another is stored."""
    value = stored().value(name)
    return value if isinstance(value, str) and value in choices else choices[0]


def language() -> str:
    system = QLocale.system().name()[:2]
    return choice("language", (system if system in LANGUAGES else "en", *LANGUAGES))


def recent_files() -> list[str]:
    paths = stored().value("recent")
    return [path for path in (paths if isinstance(paths, list) else [paths]) if isinstance(path, str) and path]


def note_recent(path: str) -> None:
    keep("recent", list(dict.fromkeys([path, *recent_files()]))[:_MOST_RECENT])
