"""`FileOrbit`: the conic of a real body, which warns where it cannot be trusted."""

import numpy as np

from porkchop.base.aliases import DateLike, Floats, Span
from porkchop.base.constants import FAR_YEARS, YEAR, Planet
from porkchop.base.dates import to_seconds
from porkchop.base.errors import Message, say, warn
from porkchop.bodies.encounters import ClosePass, close_passes
from porkchop.bodies.orbit import Orbit
from porkchop.bodies.perturbed import FLAG, why_not_perturbed
from porkchop.text.values import display_name, format_date

ADVICE = say("Load the body with {flag}, or get a Horizons table or SPK kernel.", flag=FLAG)


class FileOrbit(Orbit):
    """An `Orbit` that stands for a real body.

    It warns once, of dates that are far from its epoch or beyond a close pass of a planet.
    """

    sources: tuple[str, ...] = ()
    central: Planet | None = None  # An invented centre, if the file gives its radius.
    warned = False
    quiet_state = Orbit.state
    _clear: Span = (0.0, 0.0)  # The seconds from the epoch that are known to need no warning.

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        self.warn_if_old(to_seconds(dates, "dates"))
        return super().state(dates)

    def warn_if_old(self, seconds: Floats) -> None:
        since = seconds - self._epoch
        used = float(since.min(initial=self._clear[0])), float(since.max(initial=self._clear[1]))
        if self.warned or used == self._clear:
            return
        small, causes = why_not_perturbed(self) is None, []
        if (years := max(map(abs, used)) / YEAR) > FAR_YEARS:
            causes.append(f"are used up to {years:.0f} years from that date")
        if small and (close := self._close_pass(used)):
            planet, date = display_name(close.planet), format_date(close.seconds, "D")
            causes.append(f"are used beyond a close pass of {planet}, near {date}")
        if not causes:
            self._clear = used
            return
        self.warned = True
        trouble = (
            f"The elements of {self.name} are for {format_date(self.epoch, 'D')}, and "
            f"{' and '.join(causes)}. The planets' gravity is ignored, so positions may be off by "
            "millions of km. "
        )
        warn(Message(trouble, ADVICE if small else "Get a Horizons table or SPK kernel."))

    def _close_pass(self, used: Span) -> ClosePass | None:
        state = np.hstack([self._epoch, *self._after(0.0)])
        epochs = np.full(2, self._epoch)
        passes = close_passes(np.column_stack([state, state]), epochs, epochs + used)
        return min(passes.values(), key=lambda each: abs(each.seconds - self._epoch), default=None)
