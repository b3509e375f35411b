"""`porkchop tour`: one itinerary, and the options that it shares with `porkchop tours`."""

from dataclasses import dataclass
from typing import Annotated, Any

from porkchop.base.errors import PorkchopError
from porkchop.cli import options, parsing
from porkchop.cli.output import show
from porkchop.cli.saving import saver

STOPS = "Flybys and stays"

Bodies = Annotated[
    list[str], options.argument("BODY...", "Two or more, in order. A file may begin or end it.")
]


@dataclass(frozen=True)
class Costs:
    """Which arcs and flybys count, and what is paid at each body."""

    max_revs: options.MaxRevs = None
    parking: options.Parking = None
    capture: options.Capture = None
    min_altitude: Annotated[
        list[str] | None,
        options.option(
            "--min-altitude", "[BODY=]KM", STOPS, "The lowest flyby. Default: a safe one for each."
        ),
    ] = None
    stay_orbit: Annotated[
        list[str] | None,
        options.option(
            "--stay-orbit", "[BODY=]KM", STOPS, "The orbit of a stay: 400, or mars=400:33000."
        ),
    ] = None

    def keywords(self) -> options.Keywords:
        return options.keywords(
            max_revs=self.max_revs,
            parking=self.parking,
            capture=self.capture,
            min_altitude=by_body(self.min_altitude, "--min-altitude"),
            stay_orbit=by_body(self.stay_orbit, "--stay-orbit"),
        )


def by_body(words: list[str] | None, flag: str) -> Any:
    """One value from `400` or `400:600`, or a dict from `mars=400` or `2=400`, by place."""
    values: dict[str | int, Any] = {}
    for word in words or ():
        key, _, text = word.rpartition("=")
        ends = tuple(map(parsing.number_or_text, text.split(":")))
        values[int(key) if key.isdecimal() else key] = ends if len(ends) > 1 else ends[0]
    if len(values) < len(words or ()) or ("" in values and len(values) > 1):
        raise PorkchopError(f"Give {flag} once for all bodies, or once for each as BODY=VALUE.")
    return values.get("", values or None)


def command(
    bodies: Bodies,
    *,
    dates: Annotated[
        list[str],
        options.option(
            "--dates",
            "DATE,...",
            options.DATES,
            "A date for each body (TDB). ARRIVE..DEPART makes that body a stay.",
        ),
    ],
    sources: options.Sources,
    costs: Costs,
    output: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Evaluate one gravity-assist itinerary.

    Gives each flyby's excess speeds, turn, periapsis and burn, and says if one is too low.
    A picture shows the path among the orbits.

    porkchop tour earth jupiter saturn --dates 1977-08-20,1979-07-09,1981-08-26
    porkchop tour earth mars earth --dates 2026-10-31,2027-08-20..2028-09-01,2029-08-01
    """
    from porkchop.flybys.tour import tour

    save = saver(output)
    entries = [entry.strip().split("..") for entry in ",".join(dates).split(",")]
    found = tour(sources.bodies(*bodies), entries, **options.keywords(sources), **costs.keywords())
    save(found)
    show(found, as_json)
