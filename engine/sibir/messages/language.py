"""The language that Sibir speaks. English is in the source; `resources/<language>/*.json` map it to the others."""

import json
from importlib.resources import files

LANGUAGES = {"en": "English", "ru": "Русский"}

_language = "en"
_catalogue: dict[str, str] = {}


def use_language(language: str) -> None:
    global _language, _catalogue
    _language, _catalogue = language, catalogue_of(language)


def current_language() -> str:
    return _language


def catalogue_of(language: str) -> dict[str, str]:
    catalogue: dict[str, str] = {}
    if language != "en":
        for part in sorted(files("sibir_resources").joinpath(language).iterdir(), key=lambda part: part.name):
            catalogue |= json.loads(part.read_bytes())
    return catalogue


def tr(english: str) -> str:
    """`english` in the current language. Fill in its {fields} afterwards."""
    return _catalogue.get(english, english)
