"""The columns of a kind of table, and which of them a heading names."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from math import inf
from typing import Any, NamedTuple

from . import units
from .spelling import is_slip, phrases, squashed, words
from .units import Unit

_FILLERS = frozenset(("of", "the", "in", "value", "#"))
_LONGEST_HEADING = 12  # words


@lru_cache(maxsize=256)
def _forms(phrase: tuple[str, ...]) -> set[str]:
    """What is compared, so that neither the spaces nor the order of the words matter."""
    return {"".join(phrase), " ".join(sorted(phrase))}


@lru_cache(maxsize=256)
def _stem_and_unit(heading: str) -> tuple[str, Unit | None]:
    stem, unit = units.ending(words(heading[:200]))
    return "".join(stem), unit


@dataclass(frozen=True, eq=False)
class Column:
    """A column that a table may have. Make one with `number`, `label` or `parameter`.

    Lists of names are written as "sag, shield|screen radius", where "|" means "or".
    """

    #: Its documented name, such as "voltage_kv", and the key of its values in a row.
    name: str
    key: str
    #: What it holds, in words that fit into a sentence.
    meaning: str
    numeric: bool = False
    #: The unit in its documented name. Values come in SI units, or in this one if `own_unit`.
    unit: Unit | None = None
    own_unit: bool = False
    #: Whether that unit goes without saying, as the degrees of a latitude do.
    unit_implied: bool = False
    #: Its other names.
    names: str = ""
    #: Names that could mean something else, and so count only together with a unit.
    symbols: str = ""
    #: For a height above ground: symbols that may as well mean a level above a datum, such as "z".
    #: A column under one of them is read as this height, and is in doubt until --column names it.
    levels: str = ""
    #: Words that may be added to a name and leave its meaning as it is.
    qualifiers: str = ""
    #: Whether a unit alone, such as "Amps", names it.
    by_unit: bool = False
    #: Whether every row needs a value.
    required: bool = False
    #: Values outside this range are refused, except that zero passes if `zero` is set.
    low: float = -inf
    high: float = inf
    zero: bool = False
    #: Values other than zero outside this range are in doubt, unless their cell has a unit.
    plausible: tuple[float, float] = (-inf, inf)
    #: The key of a column that this one can replace, and the factor that converts it, if any does.
    instead_of: str = ""
    factor: float | None = None
    #: The key of a column whose value is subtracted first, as the ground is from a level.
    above: str = ""
    #: The values that a text may have, each with its other spellings.
    choices: Mapping[str, str] = field(default_factory=dict)
    #: Whether a column of this name that cannot be read is a doubt rather than an error.
    minor: bool = False

    @cached_property
    def stem(self) -> tuple[str, ...]:
        """The words of its documented name, without the unit."""
        return units.ending(words(self.name))[0] if self.unit else words(self.name)

    @cached_property
    def _names(self) -> dict[str, int]:
        """Its place in the order of preference for each form of a name; symbols come last."""
        listed = [self.stem, *phrases(self.names)]
        found = dict.fromkeys(self._symbols, len(listed))
        for preference, phrase in reversed(list(enumerate(listed))):
            essential = tuple(word for word in phrase if word not in _FILLERS)
            found |= dict.fromkeys(_forms(phrase) | _forms(essential or phrase), preference)
        return found

    @cached_property
    def _symbols(self) -> set[str]:
        return {form for phrase in phrases(self.symbols) for form in _forms(phrase)} | self._levels

    @cached_property
    def _levels(self) -> set[str]:
        return {form for phrase in phrases(self.levels) for form in _forms(phrase)}

    @cached_property
    def _droppable(self) -> list[frozenset[str]]:
        """The words that may be passed over, fewest first. The last has the "f" of "Sag f"."""
        qualifiers = _FILLERS | set(words(self.qualifiers))
        letters = {name for name in self._names if len(name) == 1}
        return [frozenset(), _FILLERS, qualifiers, qualifiers | letters]

    @cached_property
    def _choices(self) -> dict[str, str]:
        return {
            "".join(phrase): value
            for value, others in self.choices.items()
            for phrase in phrases(f"{value}, {others}")
        }

    def choice(self, cell: object) -> str | None:
        """The one of its choices that a cell spells."""
        return self._choices.get(squashed(str(cell)))

    def takes(self, unit: Unit | None) -> bool:
        """Whether its values can be given in this unit."""
        return bool(unit and self.unit and unit.dimension == self.unit.dimension)

    def is_misspelt(self, heading: str) -> bool:
        """Whether a heading is its documented name but for one slip, in a unit that it takes."""
        stem, unit = _stem_and_unit(heading)
        return is_slip(stem, "".join(self.stem)) and (not unit or self.takes(unit))

    def named(self, unit: Unit | None) -> str:
        """Its name with this unit as the ending."""
        return "_".join((*self.stem, unit.suffix)) if unit else self.name

    def match(self, name: tuple[str, ...], unit: Unit | None, unit_text: str) -> "Match | None":
        """How well the words of a heading, without those of its unit, name this column."""
        if unit and not self.takes(unit):
            return None
        for droppable in self._droppable:
            if droppable and droppable.isdisjoint(name):
                continue
            kept = tuple(word for word in name if word not in droppable)
            dropped = len(name) - len(kept)
            # A lone letter, such as "A" or "V", is more likely a phase than a unit.
            if not kept and self.by_unit and len(unit_text) > 1:
                return Match(self, unit, dropped, len(self._names), is_symbol=False)
            if forms := _forms(kept) & self._names.keys():
                preference = min(self._names[form] for form in forms)
                is_symbol, may_be_level = forms <= self._symbols, forms <= self._levels
                return Match(self, unit, dropped, preference, is_symbol, may_be_level)
        return None


class Match(NamedTuple):
    """A column that a heading names, the heading's unit, and how direct the naming is."""

    column: Column
    unit: Unit | None
    dropped_words: int
    #: The rank of the name among the column's names. The documented name has 0.
    preference: int
    is_symbol: bool
    may_be_level: bool = False

    @property
    def exact(self) -> bool:
        """Whether the heading is the documented name, in any unit."""
        return not (self.dropped_words or self.preference)


def number(name: str, meaning: str, **details: Any) -> Column:
    """A column of numbers, read into SI units. "east_m" is a length, and its key is "east"."""
    stem, unit = units.ending(words(name))
    return Column(name, "_".join(stem), meaning, numeric=True, unit=unit, **details)


def degrees(name: str, meaning: str, **details: Any) -> Column:
    """A column of angles such as "latitude", read in degrees whether or not its heading says so."""
    unit = units.find("deg")
    return Column(
        name, name, meaning, numeric=True, unit=unit, own_unit=True, unit_implied=True, **details
    )


def label(name: str, meaning: str, **details: Any) -> Column:
    """A column of text."""
    return Column(name, **{"key": name, "meaning": meaning, **details})


def parameter(name: str, meaning: str = "", **details: Any) -> Column:
    """A column of numbers whose key is its whole name, and whose values are in that name's unit."""
    unit = units.ending(words(name))[1]
    return Column(name, name, meaning or name, numeric=True, unit=unit, own_unit=True, **details)


def _readings(heading: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Unit | None, str]]:
    """Each way to take a unit out of a heading: the other words, the unit and its spelling."""
    yield heading, None, ""
    for start in range(len(heading)):
        for end in range(start + 1, min(start + units.LONGEST, len(heading)) + 1):
            if unit := units.find(" ".join(heading[start:end])):
                # In "x/m" the slash only sets the unit off.
                before = heading[: start - (heading[start - 1 : start] == ("per",))]
                yield before + heading[end:], unit, "".join(heading[start:end])


@lru_cache(maxsize=4096)
def matches(heading: str, columns: tuple[Column, ...]) -> tuple[Match, ...]:
    """The columns that a heading names. There are several only if a unit has yet to decide."""
    parts = words(heading[:200])
    if not parts or len(parts) > _LONGEST_HEADING:
        return ()
    found = [
        match
        for reading in _readings(parts)
        for column in columns
        if (match := column.match(*reading))
    ]
    fewest = min((match.dropped_words for match in found), default=0)
    best = [match for match in found if match.dropped_words == fewest]
    return tuple(sorted(best, key=lambda match: (match.unit is None, match.preference)))


@dataclass(frozen=True, eq=False)
class Schema:
    """A kind of table. Declare each once, since parsed files are remembered for each schema."""

    #: What its rows are, in the plural. A sheet with this name is preferred.
    kind: str
    columns: tuple[Column, ...]
    max_rows: int
    #: Whether any other column is an error. Otherwise it is a doubt, or a column of notes.
    strict: bool = False
    #: Whether it accompanies a main table, to which --sheet then belongs.
    companion: bool = False
    #: A sheet counts as this kind if it has the required columns, one of the keys in `marks` (if
    #: there are any) and none of the `foreign` columns. This tells the sheets of a workbook apart.
    marks: tuple[str, ...] = ()
    foreign: tuple[Column, ...] = ()
    #: Columns that cannot raise a field in this kind of table, such as the line angles of a route.
    #: They are named as unused, and their numbers are no doubt. Identifiers need not be listed.
    records: tuple[Column, ...] = ()

    def __getitem__(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)

    def givers(self, column: Column) -> list[Column]:
        """A column and those that can replace it."""
        return [column, *(other for other in self.columns if other.instead_of == column.key)]

    def missing(self, keys: set[str]) -> list[Column]:
        """The required columns that a table or a row with these keys lacks."""
        return [
            column
            for column in self.columns
            if column.required and not any(giver.key in keys for giver in self.givers(column))
        ]
