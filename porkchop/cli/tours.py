"""`porkchop tours`: the best gravity-assist tour of each launch opportunity."""

from dataclasses import dataclass
from typing import Annotated

from porkchop.cli import options, parsing
from porkchop.cli.output import print_text, show
from porkchop.cli.saving import saver
from porkchop.cli.tour import STOPS, Bodies, Costs, by_body


@dataclass(frozen=True)
class UpperLimits:
    """The upper limits, each of which holds in the search itself."""

    max_c3: Annotated[
        float | None, options.option("--max-c3", "C3", options.CHOICE, "Limit C3, in km²/s².")
    ] = None
    max_vinf_arrive: Annotated[
        float | None,
        options.option("--max-vinf-arrive", "KM/S", options.CHOICE, "Limit the arrival speed."),
    ] = None
    max_flyby_dv: Annotated[
        float | None,
        options.option("--max-flyby-dv", "KM/S", options.CHOICE, "Limit each flyby's burn."),
    ] = None
    max_duration: Annotated[
        str | None,
        options.option("--max-duration", "DAYS", options.CHOICE, "Limit the whole trip: 900, 12y."),
    ] = None


def command(
    bodies: Bodies,
    *,
    depart: options.Depart,
    tof: Annotated[
        list[str] | None,
        options.option(
            "--tof", "MIN MAX", options.DATES, "Flight days, once for each leg. Default: to suit."
        ),
    ] = None,
    step: options.Step = None,
    stay: Annotated[
        list[str] | None,
        options.option(
            "--stay", "[BODY=]MIN:MAX", STOPS, "Stay so many days, in place of a flyby."
        ),
    ] = None,
    sources: options.Sources,
    costs: Costs,
    where: Annotated[
        list[str] | None,
        options.option(
            "--where",
            "LIMIT",
            options.CHOICE,
            "Limit the launch, final arrival or duration: dla=-28.5:28.5. Repeat it for more.",
        ),
    ] = None,
    limits: UpperLimits,
    refine: options.Refine = False,
    threads: options.Threads = None,
    output: options.Outputs = None,
    as_json: options.Json = False,
) -> None:
    """Search for gravity-assist tours and round trips.

    Tries every combination of dates, lists the best tour of each launch opportunity, and shows
    the best of all in full. A picture maps the cost by launch and final arrival.

    porkchop tours earth venus mercury --depart 1973 1975
    porkchop tours earth jupiter pluto --depart 2005 2007 --max-duration 10y
    porkchop tours earth mars earth --depart 2026 2035 --stay mars=400:600
    porkchop tours earth venus mars --depart 2028 2032 --where dla=-28.5:28.5
    """
    from porkchop.flybys.tours import tours

    save = saver(output)
    found = tours(
        sources.bodies(*bodies),
        parsing.date_span(depart, "--depart"),
        [parsing.duration_span(span, "--tof") for span in tof] if tof else None,
        step=step,
        stay=by_body(stay, "--stay"),
        where=parsing.constraints(where),
        refine=refine,
        threads=threads,
        **vars(limits),
        **options.keywords(sources),
        **costs.keywords(),
    )
    save(found)
    show(found, as_json)
    if not as_json:
        print_text(f"\n{found[0].to_text()}")
