"""Bodies from a stack of kernels: which segments lead from a centre to a target, and when."""

import functools
import itertools
from collections.abc import Container, Sequence
from pathlib import Path

import numpy as np

from porkchop.base.aliases import Floats, Indices
from porkchop.base.constants import PLANETS
from porkchop.base.errors import Message, PorkchopError, say, suggestion
from porkchop.bodies.bounded import BoundedBody
from porkchop.bodies.naif import SUN, is_moon, labels_of, naif_id, naif_name, planet_of
from porkchop.bodies.names import Names, check_name
from porkchop.bodies.physical import copy_with, known_physical, read_physical
from porkchop.bodies.spk.kernel import Kernel, default_kernel
from porkchop.bodies.spk.segment import Segment

# The segments to add (from the target inwards) and to subtract (from the centre inwards).
Chains = tuple[tuple[Segment, ...], tuple[Segment, ...]]


class Ephemeris:
    """Kernels in rising priority, as in SPICE, with DE440 below them all.

    A planetary ephemeris is given in place of DE440, so its `bounded` bodies have only its dates.
    Any other kernel carries planets for the sake of its moons or spacecraft, and takes none away.
    If the `last_is_body`, its bodies were asked for, and are bounded too.
    """

    def __init__(self, kernels: tuple[Kernel, ...], last_is_body: bool = False) -> None:
        self.kernels, self.last_is_body = kernels, last_is_body
        given = [segment for kernel in kernels for segment in kernel.segments]
        self.targets = {segment.target for segment in given}
        bounding = [*filter(_is_planetary, kernels), *(kernels[-1:] if last_is_body else ())]
        extended = default_kernel() in kernels
        self.bounded = set() if extended else {code for each in bounding for code in each.targets}
        self.segments: dict[int, list[Segment]] = {}
        for segment in default_kernel().segments + given:
            self.segments.setdefault(segment.target, []).append(segment)
        centers = {segment.center for each in self.segments.values() for segment in each}
        self.ids = {*self.segments, *centers}
        self._names = {code: name for kernel in kernels for code, name in kernel.names.items()}

    def stand_in(self, code: int) -> int:
        """The id itself, or its system's barycentre for a planet whose centre is lacking."""
        return code if code in self.segments else _barycentre(code)

    def __contains__(self, code: int) -> bool:
        return self.stand_in(code) in self.ids

    def name_of(self, code: int) -> str:
        """What the kernels call a small body, or else what NAIF does."""
        return self._names.get(code) or naif_name(code)

    def match(self, what: object) -> int | None:
        """The id of the body with this name, NAIF id or minor-planet number, if it is here."""
        check_name(str(what))
        code = naif_id(str(what))
        if code is not None and code in self:
            return code
        # A moon that is lacking is not to be taken for the asteroid of that name or number.
        if code is not None and is_moon(code) and not str(what).strip().isdigit():
            return None
        codes = sorted(self.ids)
        names = self._listing(codes, "the ephemeris")
        return codes[names.choose(what)] if names.matches(str(what).strip()) else None

    def find(self, what: object, role: str = "body") -> int:
        """`match`, or an error that says what would work."""
        if (code := self.match(what)) is not None:
            return code
        shown, known = str(what)[:60], naif_id(str(what))
        if known is not None and is_moon(known):
            cause = f"The ephemeris does not include the {role} {shown!r}; "
            advice = "give {ephemeris=} a satellite kernel of {planet} from JPL."
            planet = naif_name(planet_of(known) or known)
            raise PorkchopError(Message(cause, say(advice, planet=planet)))
        choices = [*PLANETS, *map(self.name_of, sorted(self.ids))]
        hint = suggestion(shown, choices) if known is None else ""
        raise PorkchopError(
            f"Unknown {role} {shown!r}.{hint} Give a planet, 'moon' or 'emb'; for an asteroid, "
            "comet or spacecraft, give its file from JPL or the MPC."
        )

    def origin(self, center: object) -> int:
        """The id of a `center` argument: the Sun's unless one is given."""
        return SUN if center is None else self.find(center, "center")

    def choose(self, kernel: Kernel, name: object) -> int:
        """The body in a kernel that `name` means; None means its one small body or spacecraft."""
        codes = kernel.targets
        if name is None:
            codes = [code for code in codes if not 0 <= code < 1000] or codes
        elif (code := naif_id(str(name))) is not None and self.stand_in(code) in codes:
            return code
        return codes[self._listing(codes, kernel.path.name).choose(name)]

    def _listing(self, codes: list[int], source: str) -> Names:
        return Names.of([self.name_of(code) for code in codes], labels_of(codes), source)

    def linked(self, *codes: int) -> list[Segment]:
        """Every segment that a chain from these bodies might use, in rising priority for each."""
        bodies = list(dict.fromkeys(codes))
        for code in bodies:
            centers = {segment.center for segment in self.segments.get(code, ())}
            bodies += sorted({*centers, _barycentre(code)}.difference(bodies))
        return [segment for code in bodies for segment in self.segments.get(code, ())]


class KernelBody(BoundedBody):
    """A body whose states come from SPK kernels.

    The ends of the segments cut time into pieces: piece 2k + 1 is the instant `edges[k]`, and
    piece 2k the open interval before it. Each piece has one route, or none.
    """

    def __init__(self, ephemeris: Ephemeris, target: int, center: int) -> None:
        self.name, self.center = ephemeris.name_of(target), naif_name(center).lower()
        self.naif_id = target
        vars(self).update(known_physical(naif_name(target)))
        paths = [kernel.path for kernel in ephemeris.kernels]
        self._recipe = (paths, target, center, ephemeris.last_is_body)
        ends = ephemeris.stand_in(target), ephemeris.stand_in(center)
        segments = ephemeris.linked(*ends)
        self._edges = np.array(sorted({t for each in segments for t in (each.start, each.end)}))
        built_in = [each for each in default_kernel().segments if each in segments]
        routes: list[Chains | None] = []
        if ephemeris.bounded & {target, _barycentre(target)}:
            kept = [s for s in segments if s not in built_in or s.target not in ephemeris.bounded]
            routes = self._routed(kept, ends, ephemeris.segments)
        if not any(routes):  # The kernels do not link them, but DE440 alone might.
            tries = (self._routed(s, ends, default_kernel().targets) for s in (segments, built_in))
            routes = [given or plain for given, plain in zip(*tries, strict=True)]

        self._routes = [route for route in dict.fromkeys(routes) if route]
        if not self._routes:
            cause = f"The kernels do not link {self.center} to {self.name} on any date; "
            advice = say("give {ephemeris=} a kernel that links them.")
            raise PorkchopError(Message(cause, advice))
        number = {route: index for index, route in enumerate(self._routes)}
        self._route_of_piece = np.array([number[route] if route else -1 for route in routes])
        used = (segment for route in self._routes for segment in itertools.chain(*route))
        self.sources = tuple(dict.fromkeys(segment.path.name for segment in used))
        # Segments are closed, so a run of covered pieces starts and ends on an edge.
        turns = self._edges[np.flatnonzero(np.diff(self._route_of_piece >= 0)) // 2].tolist()
        self.coverage = tuple(zip(turns[::2], turns[1::2], strict=True))

    def icrf_states(self, seconds: Floats) -> Floats:
        if len(self._routes) == 1:
            return _follow(self._routes[0], seconds)
        numbers = self._route_of_piece[self._pieces(seconds)]
        states = np.empty((6, len(seconds)))
        for number in np.unique(numbers):
            chosen = numbers == number
            states[:, chosen] = _follow(self._routes[number], seconds[chosen])
        return states

    def _routed(
        self, segments: list[Segment], ends: tuple[int, int], exact: Container[int]
    ) -> list[Chains | None]:
        """The route of each piece. A barycentre stands in for any planet but the `exact` ones."""
        links: list[dict[int, Segment]] = [{} for _ in range(2 * len(self._edges) + 1)]
        for segment in segments:
            first, last = self._pieces(np.array([segment.start, segment.end]))
            for piece in links[first : last + 1]:
                piece[segment.target] = segment
        return [_route(piece, *ends, exact) for piece in links]

    def _pieces(self, seconds: Floats) -> Indices:
        edges = self._edges
        return edges.searchsorted(seconds, "left") + edges.searchsorted(seconds, "right")

    def __reduce__(self) -> tuple[object, ...]:
        # Memory maps cannot be sent to another process.
        return _reopen, (*self._recipe, read_physical(self.gm, self.radius))


# Each stack of kernels is built once, and each body in it is routed once.
stack = functools.lru_cache(maxsize=16)(Ephemeris)
kernel_body = functools.lru_cache(maxsize=128)(KernelBody)


def _reopen(
    paths: Sequence[Path],
    target: int,
    center: int,
    last_is_body: bool = False,
    physical: dict[str, float] | None = None,
) -> KernelBody:
    ephemeris = stack(tuple(map(Kernel, paths)), last_is_body)
    return copy_with(kernel_body(ephemeris, target, center), physical or {})


def _route(
    links: dict[int, Segment], target: int, center: int, exact: Container[int]
) -> Chains | None:
    """Follow both bodies inwards until their chains meet."""
    if target == center:
        return ((links[target],), (links[target],)) if target in links else None
    added, subtracted = _chains(links, target, exact), _chains(links, center, exact)
    return next(((added[code], subtracted[code]) for code in added if code in subtracted), None)


def _chains(
    links: dict[int, Segment], code: int, exact: Container[int]
) -> dict[int, tuple[Segment, ...]]:
    """Each body on the way inwards from this one, with the segments that lead there."""
    chains: dict[int, tuple[Segment, ...]] = {code: ()}
    while True:
        if link := links.get(code):
            inner, chain = link.center, (*chains[code], link)
        elif code not in exact and _barycentre(code) in links:
            inner, chain = _barycentre(code), chains[code]
        else:
            return chains
        if inner in chains:
            return chains
        chains[inner], code = chain, inner


def _barycentre(code: int) -> int:
    """The barycentre of a planet's system. Any other id is returned unchanged."""
    return code // 100 if planet_of(code) == code else code


def _is_planetary(kernel: Kernel) -> bool:
    """Whether it has only bodies that are built in."""
    codes = {code for each in kernel.segments for code in (each.target, each.center)}
    built_in = {0, *default_kernel().targets}
    return built_in.issuperset(map(_barycentre, codes))


def _follow(route: Chains, seconds: Floats) -> Floats:
    states = np.zeros((6, len(seconds)))
    for combine, segments in zip((np.add, np.subtract), route, strict=True):
        for segment in segments:
            if not segment.is_zero:
                combine(states, segment.states(seconds), out=states)
    return states
