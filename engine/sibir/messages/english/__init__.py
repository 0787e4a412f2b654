"""The English wording of every message: what is wrong, then what to do. Each module here words one subject."""

from importlib import import_module
from pkgutil import iter_modules

ENGLISH: dict[str, str] = {
    code: wording
    for subject in iter_modules(__path__)
    for code, wording in import_module(f"{__name__}.{subject.name}").WORDING.items()
}
