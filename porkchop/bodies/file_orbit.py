"""`FileOrbit`: the conic of a real body, which warns where it cannot be trusted."""

import numpy as np

from porkchop.base.aliases import DateLike, Floats
from porkchop.base.constants import FAR_YEARS, YEAR
from porkchop.base.dates import to_seconds
from porkchop.base.errors import warn
from porkchop.bodies.orbit import Orbit
from porkchop.text.values import format_date


class FileOrbit(Orbit):
    """An `Orbit` that stands for a real body, so warns once of dates far from its epoch."""

    sources: tuple[str, ...] = ()
    warned = False
    quiet_state = Orbit.state

    def state(self, dates: DateLike) -> tuple[Floats, Floats]:
        self.warn_if_old(to_seconds(dates, "dates"))
        return super().state(dates)

    def warn_if_old(self, seconds: Floats) -> None:
        years = np.abs(seconds - self._epoch).max(initial=0.0) / YEAR
        if years > FAR_YEARS and not self.warned:
            self.warned = True
            warn(
                f"The elements of {self.name} are for {format_date(self.epoch, 'D')}, and are used "
                f"up to {years:.0f} years from then. The planets' pull is left out, so positions "
                "may be off by millions of km; get a Horizons table or SPK kernel."
            )
