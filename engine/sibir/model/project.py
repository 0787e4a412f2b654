"""A project as the planner keeps it: tables, which may be unfinished or wrong."""

from collections.abc import Iterable, Mapping
from typing import Any

from sibir.messages import Message
from sibir.model.cells import Cell, as_text
from sibir.model.schema import TABLES
from sibir.model.table import Table


class Project:
    def __init__(self, tables: Iterable[Table] = (), notes: Iterable[Message] = ()) -> None:
        self.tables = {name: Table(spec) for name, spec in TABLES.items()}
        """Every table of the schema, then any of the user's own."""
        self.tables.update((table.name, table) for table in tables)
        self.notes = list(notes)
        """What the reader of the file had to say."""

    @classmethod
    def from_tables(cls, **tables: Any) -> "Project":
        """Each table is a list of rows or a dict of columns; `project` is a dict of settings."""
        made = []
        for name, content in tables.items():
            if not isinstance(content, Mapping):
                made.append(Table.from_rows(name, content))
            elif name in TABLES and TABLES[name].keys:
                made.append(Table.from_settings(name, content))
            else:
                made.append(Table.from_columns(name, content))
        return cls(made)

    def __getitem__(self, name: str) -> Table:
        return self.tables[name]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Project) and self.tables == other.tables

    def __repr__(self) -> str:
        return f"<Project {self.name!r}: {len(self.jobs)} jobs>"

    @property
    def jobs(self) -> Table:
        return self.tables["jobs"]

    @property
    def settings(self) -> dict[str, Cell]:
        return self.tables["project"].settings()

    @property
    def name(self) -> str:
        return as_text(self.settings.get("name"))

    def copy(self) -> "Project":
        return Project((table.copy() for table in self.tables.values()), self.notes)
