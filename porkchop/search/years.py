"""The departure dates of a long search, which may be given as years."""

from typing import Any

from porkchop.model.spans import Extent, read_extent
from porkchop.search.framing import read_year


def read_departures(depart: Any) -> Extent:
    """As `read_extent`, but a year, alone or as an end of a span, stands for all of its days."""
    ends = list(depart) if isinstance(depart, tuple | list) else [depart, depart]
    years = [read_year(end) for end in ends] if len(ends) == 2 else []
    if any(years):
        days = zip(ends, years, ("01-01", "12-31"), strict=True)
        depart = [f"{year}-{day}" if year else end for end, year, day in days]
    return read_extent(depart, "depart")
