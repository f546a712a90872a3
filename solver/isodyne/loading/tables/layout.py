"""Which column of a table plays which role, by the file's header or by the user's."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from isodyne.errors import quoted
from isodyne.files import Header, Table, Title
from isodyne.geometry import Array

SKIP = "-"
LABEL = "label:"  # before a title, in the user's header
VERTICALS = ("radius", "height", "elevation", "depth", "clearance")
ANGLE_PARTS = tuple(
    f"{angle}_{part}" for angle in ("longitude", "latitude") for part in ("minutes", "seconds", "hemisphere")
)
POSITIONS = ("longitude", "latitude", "colatitude", *ANGLE_PARTS)
_SEPARATOR = re.compile(r"[,;\t](?![^(\[]*[)\]])")


@dataclass(eq=False)
class Layout:
    """Filled in step by step. What stays unclear is kept in `doubt`, so that a form can still show the rest."""

    table: Table
    titles: list[Title]
    is_given: bool = False  # by the user
    roles: dict[str, int] = field(default_factory=dict)
    doubt: str = ""
    notes: list[str] = field(default_factory=list)
    renamed: frozenset[int] = frozenset()  # the columns whose titles are the user's

    @classmethod
    def of(cls, table: Table, columns: str | None) -> "Layout":
        own = list(table.titles)
        if not columns or not columns.strip():
            return cls(table, own, doubt=table.header_fault, notes=[*table.notes])
        texts = [text.strip() for text in _SEPARATOR.split(columns)]
        if len(texts) != len(own):
            doubt = f"{len(texts)} columns are named, but the table has {len(own)}."
            return cls(table, own, doubt=doubt)
        renamed = frozenset(index for index, text in enumerate(texts) if text)
        return cls(table, list(map(_given_title, texts, own)), is_given=True, notes=[*table.notes], renamed=renamed)

    @cached_property
    def header(self) -> Header:
        return Header(self.table.statements)

    @cached_property
    def samples(self) -> list[Array]:
        """The numbers among some rows of each column."""
        samples = map(self.table.cells.sample, range(len(self.titles)))
        return [each[np.isfinite(each)] if np.isfinite(each).mean() > 0.1 else each[:0] for each in samples]

    @property
    def free(self) -> list[int]:
        """The columns that have no role yet, and that the user has not skipped."""
        taken = set(self.roles.values())
        return [index for index, title in enumerate(self.titles) if index not in taken and title.role != SKIP]

    @property
    def free_numbers(self) -> list[int]:
        return [index for index in self.free if len(self.samples[index])]

    def called(self, *roles: str | None) -> list[int]:
        """The free columns whose titles have one of these roles."""
        return [index for index in self.free if self.titles[index].role in roles]

    def has(self, *roles: str) -> bool:
        return any(role in self.roles for role in roles)

    def title(self, role: str) -> Title:
        return self.titles[self.roles[role]]

    def name(self, index: int) -> str:
        """As a message names a column."""
        name = self.titles[index].name
        return quoted(name, 40) if name else f"column {index + 1}"

    def names(self, indices: Iterable[int]) -> str:
        return " and ".join(map(self.name, list(indices)[:4]))

    def give(self, role: str, candidates: list[int]) -> None:
        if len(candidates) == 1:
            self.roles[role] = candidates[0]
        elif candidates:
            self.ask(f"The columns {self.names(candidates)} could each be the {role.replace('_', ' ')}.")

    def ask(self, doubt: str) -> None:
        self.doubt = self.doubt or doubt

    def unused_titles(self) -> list[str]:
        """Empty columns without a name, which spreadsheets leave, hold nothing to pass over."""
        cells = self.table.cells
        held = [index for index in self.free if self.titles[index].name or any(cells.first_words(index, 50))]
        names = ", ".join(map(self.name, held[:40])) + (f" and {len(held) - 40} more" if len(held) > 40 else "")
        return [f"the column{'s' * (len(held) > 1)} {names}".replace("the column column", "column")] if held else []


def _given_title(text: str, own: Title) -> Title:
    """An empty title leaves the file's own, and one without a unit keeps the file's unit."""
    if not text:
        return own
    if text == SKIP:
        return own._replace(fixed_role=SKIP)
    if text.lower().startswith(LABEL):
        return Title(text[len(LABEL) :].strip(), fixed_role="label")
    title = Title.of(text)
    return title._replace(unit=title.unit or own.unit)
