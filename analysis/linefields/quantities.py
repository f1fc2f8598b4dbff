"""What a parameter or a result is, said once: its name, its symbol and its unit."""

import math
import re
from dataclasses import dataclass
from html import escape

#: Significant digits of every printed result, and so of nbval's comparison.
DIGITS = 5
_PREFIXES = {-9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M"}
#: Units that engineers write with a prefix, and the least and greatest power of ten to use.
_PREFIXED = {
    "H": (-9, 0),
    "Wb": (-6, 0),
    "Ω": (-6, 0),
    "Ω/m": (-6, 0),
    "C/m": (-9, 0),
    "S/m": (0, 6),
    "A/m": (0, 3),
    "V/m": (0, 3),
}
#: Lengths in metres below this are walls and radii, which are quoted in millimetres.
_SMALL_LENGTH = 0.05
_SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|(.))")


def printed(value: object) -> str:
    """A value as text."""
    if isinstance(value, list | tuple):
        return ", ".join(map(printed, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        text = f"{value + 0.0:.{DIGITS}g}"
        return f"{float(text):.0f}" if 1e5 <= abs(float(text)) < 1e10 else text
    return "none" if value is None else str(value)


def _sensible_unit(size: float, unit: str) -> tuple[float, str]:
    """The unit in which to show values of this size, and how many of it make one `unit`."""
    if unit == "m" and 1e-5 < size < _SMALL_LENGTH:
        return 1e3, "mm"
    if unit not in _PREFIXED or not 0 < size < math.inf:
        return 1.0, unit
    least, greatest = _PREFIXED[unit]
    # Shield resistances such as 0.2 mΩ/m are not written in µΩ/m.
    smallest_mantissa = 0.01 if unit.startswith("Ω") else 1
    power = 3 * math.floor(math.log10(size / smallest_mantissa) / 3 + 1e-9)
    power = min(max(power, least), greatest)
    return 10.0**-power, _PREFIXES[power] + unit


@dataclass(frozen=True)
class Quantity:
    """The description from which tables, help texts and the reference page are made."""

    #: In words, starting with a capital.
    name: str
    #: In Unicode, with subscripts and superscripts written as in TeX: "L_A", "SF^{β}".
    symbol: str = ""
    #: The unit of the stored value.
    unit: str = ""
    #: Anything more that the reference page should say, in full sentences.
    note: str = ""
    #: What each item is, for a value that is a list of fixed length.
    parts: tuple[str, ...] = ()

    @property
    def help(self) -> str:
        """One line for a notebook's parameter or a command's flag."""
        return f"{self.name}, {self.unit}" if self.unit else self.name

    @property
    def symbol_html(self) -> str:
        """The symbol with real subscripts and superscripts."""

        def script(match: re.Match[str]) -> str:
            tag = "sub" if match[1] == "_" else "sup"
            return f"<{tag}>{match[2] or match[3]}</{tag}>"

        return f"<var>{_SCRIPT.sub(script, escape(self.symbol))}</var>" if self.symbol else ""

    def text(self, value: object) -> str:
        """A value with its unit, under the prefix that suits its size."""
        items = list(value) if isinstance(value, list | tuple) else [value]
        numbers = [v for v in items if isinstance(v, int | float) and not isinstance(v, bool)]
        if not numbers or len(numbers) < len(items):
            sentences = all(str(item).endswith(".") for item in items)
            return (" " if sentences else "; ").join(map(printed, items)) or "none"
        scale, unit = _sensible_unit(max(map(abs, numbers)), self.unit)
        suffix = unit if unit in ("", "°") else f"\u00a0{unit}"
        texts = [printed(scale * number).replace("-", "−") + suffix for number in numbers]
        if len(self.parts) == len(texts):
            texts = [f"{part}: {text}" for part, text in zip(self.parts, texts, strict=True)]
        return "; ".join(texts)
