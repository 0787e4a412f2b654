"""Lists the public Python names and the flags. `python -m tests.released.public` prints the list for a new release."""

import inspect
import re
import subprocess
import sys
from dataclasses import fields, is_dataclass

from typer.testing import CliRunner

import sibir
from sibir import toolbox
from sibir.analysis.tools.catalogue import COMMANDS, TOOLS
from sibir.cli.app import app
from sibir.deciding.comparing import Comparison, Solved
from sibir.deciding.simulating import Risk
from sibir.deciding.sizing import Sizing
from sibir.deciding.supply_study import SupplyStudy
from sibir.model.schema import TABLES
from sibir.reports.contents import TITLES
from sibir.scheduling.rules import METHODS, RULES


def _parameters(name, function):
    yield name
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        where = f" at {place}" * (each.kind == each.POSITIONAL_OR_KEYWORD)
        yield f"{name}({each.name}{where})"
        if each.default is not each.empty:
            yield f"{name}({each.name}) is optional"


def _members(name, thing):
    if not inspect.isclass(thing):
        yield from _parameters(name, thing) if callable(thing) else [name]
        return
    yield name
    yield from (f"{name}.{field.name}" for field in (fields(thing) if is_dataclass(thing) else ()))
    for member, value in vars(thing).items():
        if not member.startswith("_"):
            is_call = inspect.isfunction(value) or isinstance(value, classmethod)
            yield from _parameters(f"{name}.{member}", getattr(thing, member)) if is_call else [f"{name}.{member}"]


def command_names():
    return [each.callback.__name__.replace("_", "-") for each in app.registered_commands]


def public():
    for module in (sibir, toolbox):
        for name in module.__all__:
            yield from _members(f"{module.__name__}.{name}", getattr(module, name))
    for answer in (Comparison, Solved, Sizing, SupplyStudy, Risk):
        yield from _members(answer.__name__, answer)
    for name in command_names():
        text = CliRunner().invoke(app, [name, "--help"], env={"COLUMNS": "200"}).stdout
        yield from (f"sibir {name} {flag}" for flag in re.findall(r"--[\w-]+", re.sub(r"\x1b\[[\d;]*m", "", text)))
    for kind, choices in (("method", METHODS), ("rule", RULES), ("report", TITLES), ("tool", [*TOOLS, *COMMANDS])):
        yield from (f"{kind} {choice}" for choice in choices)
    usage = subprocess.check_output([sys.executable, "-m", "sibir_gui", "--help"], text=True)
    yield from (f"sibir-gui {flag}" for flag in re.findall(r"\[(--[\w-]+)", usage))
    for table in TABLES.values():
        yield from (f"table {table.name}.{field.name}" for field in (*table.fields, *table.keys))


if __name__ == "__main__":
    print(*sorted(set(public())), sep="\n")
