"""The units that a heading or a cell may name."""

import re
from functools import cache
from math import pi
from typing import NamedTuple

from linefields.numerals import is_numeral

from .cell_kinds import Formatted
from .spelling import phrases, squashed, unmarked


class Unit(NamedTuple):
    """What a unit measures, its symbol, its ending in a column's name, and its size in SI units."""

    dimension: str
    symbol: str
    suffix: str
    size: float


_OHM = "ohm|ohms|Ω|Ом"
_METRE = "m|metre|metres|meter|meters|метр|метры|метри|метров|метрів"
#: For each dimension: the symbol, the ending, the size and the other spellings of each unit.
_UNITS: dict[str, list[tuple[str, str, float, str]]] = {
    "length": [
        ("m", "m", 1.0, _METRE),
        ("mm", "mm", 1e-3, "millimetre|millimetres|millimeter|millimeters"),
        ("cm", "cm", 1e-2, "centimetre|centimetres|centimeter|centimeters|Zentimeter"),
        ("km", "km", 1e3, "kilometre|kilometres|kilometer|kilometers"),
        ("ft", "ft", 0.3048, "foot|feet|Fuß|фут|футы|фути"),
        ("ftUS", "ftus", 1200 / 3937, "sft|USft, US survey foot|feet|ft, survey|US foot|feet|ft"),
        ("in", "in", 0.0254, "inch|inches|Zoll|дюйм|дюймы|дюйми"),
        ("yd", "yd", 0.9144, "yard|yards"),
        ("mile", "mile", 1609.344, "mi|miles"),
    ],
    "area": [
        ("mm²", "mm2", 1e-6, "sq mm, mm 2, кв мм"),
        ("cm²", "cm2", 1e-4, "cm 2"),
        ("m²", "m2", 1.0, "m 2"),
        ("kcmil", "kcmil", 5.067074790974977e-7, "MCM"),
    ],
    "current": [
        ("A", "a", 1.0, "amp|amps|ampere|amperes|Arms|ампер"),
        ("kA", "ka", 1e3, "kiloamp|kiloamps|kiloampere|kiloamperes"),
    ],
    "voltage": [
        ("kV", "kv", 1e3, "кВ|kilovolt|kilovolts|kVrms|kVLL"),
        ("V", "v", 1.0, "В|volt|volts|Vrms|вольт"),
    ],
    "angle": [
        ("°", "deg", pi / 180, "degree|degrees|Grad|град|градус|градусы|градуси|градусов"),
        ("rad", "rad", 1.0, "radian|radians|рад"),
    ],
    "resistance per length": [
        ("Ω/m", "ohm_per_m", 1.0, f"{_OHM} per {_METRE}"),
        ("Ω/km", "ohm_per_km", 1e-3, f"{_OHM} per km|kilometre|kilometer"),
        ("Ω/mile", "ohm_per_mile", 1 / 1609.344, f"{_OHM} per mi|mile"),
        ("Ω/ft", "ohm_per_ft", 1 / 0.3048, f"{_OHM} per ft|foot"),
        ("Ω/kft", "ohm_per_kft", 1 / 304.8, f"{_OHM} per kft|1000ft"),
        ("mΩ/m", "mohm_per_m", 1e-3, "мОм per m"),
        ("mΩ/km", "mohm_per_km", 1e-6, "мОм per km"),
        ("µΩ/m", "uohm_per_m", 1e-6, "мкОм|µohm per m"),
    ],
    "resistance": [("Ω", "ohm", 1.0, _OHM), ("mΩ", "mohm", 1e-3, "мОм")],
    "resistivity": [("Ω·m", "ohm_m", 1.0, f"{_OHM} {_METRE}"), ("Ω·cm", "ohm_cm", 1e-2, "Ом см")],
    "conductivity": [("S/m", "s_per_m", 1.0, "См/м"), ("MS/m", "ms_per_m", 1e6, "МСм/м")],
    "inductance": [
        ("H", "h", 1.0, "henry|Гн"),
        ("mH", "mh", 1e-3, "мГн"),
        ("µH", "uh", 1e-6, "мкГн"),
        ("nH", "nh", 1e-9, "нГн"),
    ],
    "frequency": [("Hz", "hz", 1.0, "hertz|Гц"), ("kHz", "khz", 1e3, "кГц")],
    "magnetic field": [
        ("µT", "ut", 1e-6, "microtesla|мкТл"),
        ("mT", "mt", 1e-3, "мТл"),
        ("nT", "nt", 1e-9, "нТл"),
        ("T", "t", 1.0, "tesla|Тл"),
        ("mG", "mg", 1e-7, "milligauss"),
    ],
    "electric field": [("kV/m", "kv_per_m", 1e3, "кВ/м"), ("V/m", "v_per_m", 1.0, "В/м")],
    "charge per length": [
        ("C/m", "c_per_m", 1.0, "Кл/м"),
        ("µC/m", "uc_per_m", 1e-6, "мкКл/м"),
        ("nC/m", "nc_per_m", 1e-9, "нКл/м"),
    ],
    "share": [("%", "percent", 1e-2, "per cent"), ("pu", "pu", 1.0, "")],
    # No column takes these. They are known so that their numbers are never taken for others.
    "power": [("MVA", "mva", 1e6, "MW|kVA|kW|Mvar|МВА|МВт|кВА|кВт")],
    "force or mass": [("kN", "kn", 1e3, "daN|kg|lb|lbs|lbf|кН|даН|кг, kg/m, kg/km")],
}
_MARKS = {"'": "ft", "′": "ft", "’": "ft", '"': "in", "″": "in", "”": "in"}
_NUMBER_AND_UNIT = re.compile(r"(.*\d)\s*([^\d?+<>~*±]+2?)")
LONGEST = 4  # words in a unit, as in "ohm per 1000 ft"


@cache
def _spellings() -> dict[str, Unit]:
    found = {}
    for dimension, entries in _UNITS.items():
        for symbol, suffix, size, others in entries:
            for phrase in phrases(f"{symbol}, {suffix}, {others}"):
                found["".join(phrase)] = Unit(dimension, symbol, suffix, size)
    return found


def find(text: str) -> Unit | None:
    """The unit that a text names, in any spelling."""
    return _spellings().get(squashed(_MARKS.get(text.strip(), text)))


def of(dimension: str) -> list[Unit]:
    """The units of one dimension, the most usual first."""
    return [Unit(dimension, *entry[:3]) for entry in _UNITS[dimension]]


def ending(name: tuple[str, ...]) -> tuple[tuple[str, ...], Unit | None]:
    """Split the words of a name into those before its unit, and the unit, if it ends in one."""
    for start in range(max(1, len(name) - LONGEST), len(name)):
        if unit := find(" ".join(name[start:])):
            return name[:start], unit
    return name, None


def split(cell: object) -> tuple[object, Unit | None]:
    """Split a cell such as "12.5 m" into its number, not yet read, and its unit.

    A footnote mark after the number is left out.
    """
    if isinstance(cell, Formatted):
        return float(cell), find(cell.after)
    if not isinstance(cell, str) or len(cell) >= 60:
        return cell, None
    text = unmarked(cell)
    parts = _NUMBER_AND_UNIT.fullmatch(text)
    if parts and is_numeral(parts[1]) and (unit := find(parts[2])):
        return parts[1], unit
    return text if is_numeral(text) else cell, None
