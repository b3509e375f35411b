"""`Quantity`: the description of a value, used by limits, tables, plots and exports."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

# How values are read, written and coloured. A cost has minima, a signed value is centred on zero,
# and a circular one wraps at 360 degrees. Durations are in days, and dates in seconds past J2000.
Kind = Literal[
    "number", "cost", "signed", "circular", "duration", "date", "count", "numeral", "flag", "text"
]
DTYPES: dict[Kind, type] = {"count": np.int16, "numeral": np.int16, "flag": np.bool_, "text": str}
NUMERALS = {"M": 1000, "CM": 900, "D": 500, "CD": 400, "C": 100, "XC": 90, "L": 50, "XL": 40,
            "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}  # fmt: skip


@dataclass(eq=False)
class Quantity:
    """A value's label, unit and kind.

    `symbol` is its label where space is short, and `highest` means that higher values are better.
    A narrow terminal leaves out the columns that have a `spare` number, lowest first. One that is
    `unsized` may be of any size, so small values get more decimals.
    """

    label: str
    unit: str
    kind: Kind
    _: KW_ONLY
    name: str = ""
    symbol: str = ""
    decimals: int = 3
    highest: bool = False
    spare: int = 0
    unsized: bool = False

    @property
    def dtype(self) -> type:
        return DTYPES.get(self.kind, np.float64)

    @property
    def discrete(self) -> bool:
        return self.kind in DTYPES

    @property
    def sign(self) -> int:
        """The factor that makes the best value the lowest."""
        return -1 if self.highest else 1

    @property
    def superlative(self) -> str:
        return "highest" if self.highest else "lowest"


def roman(number: int) -> str:
    """A trajectory type as it is written: `roman(2)` is "II"."""
    text = ""
    for numeral, worth in NUMERALS.items():
        count, number = divmod(number, worth)
        text += numeral * count
    return text or "-"


def from_roman(text: str) -> int:
    """The value of a Roman numeral, or 0 if it is not one."""
    number, rest = 0, text
    for numeral, worth in NUMERALS.items():
        while rest.startswith(numeral):
            number, rest = number + worth, rest.removeprefix(numeral)
    return number if roman(number) == text else 0
