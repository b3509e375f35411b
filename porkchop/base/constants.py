"""Physical constants, in km, s and degrees.

GM is each body's own, without its moons, from NAIF's gm_de440.tpc (Park et al. 2021 and JPL's
satellite solutions). Radii (the largest equatorial one) and poles are from NAIF's pck00011.tpc,
which encodes the IAU's 2015 report (Archinal et al. 2018) and, for the Moon, its 2009 report.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from porkchop.base.aliases import Floats

DAY = 86400.0
YEAR = 365.25 * DAY  # Julian
AU = 149_597_870.7  # IAU 2012, exact
J2000_JD = 2451545.0
MJD_ZERO_JD = 2400000.5
FAR_YEARS = 10.0  # By then an asteroid is commonly millions of km from the conic of its elements.

# IAU 1976: the angle by which SPICE (ECLIPJ2000) and Horizons define the J2000 ecliptic.
OBLIQUITY = np.radians(84381.448 / 3600)
ECLIPTIC_TO_ICRF: Floats = np.array(
    [
        [1.0, 0.0, 0.0],
        [0.0, np.cos(OBLIQUITY), -np.sin(OBLIQUITY)],
        [0.0, np.sin(OBLIQUITY), np.cos(OBLIQUITY)],
    ]
)
ECLIPTIC_TO_ICRF.flags.writeable = False


@dataclass(frozen=True)
class Pole:
    """An IAU north pole in the ICRF, in degrees, T Julian centuries after J2000:

        right ascension = ra + ra_rate T + sum of A sin(phase + rate T)
        declination = dec + dec_rate T + sum of D cos(phase + rate T)

    `terms` holds (A, D, phase, rate). Terms under 0.001 degrees are left out.
    """

    ra: float
    dec: float
    ra_rate: float = 0.0
    dec_rate: float = 0.0
    terms: tuple[tuple[float, float, float, float], ...] = ()

    def axes(self, seconds: ArrayLike) -> Floats:
        """Rotations from the ICRF to the body's equator, of shape `seconds.shape + (3, 3)`.

        The rows are the equator's ascending node on the ICRF's, the point 90 degrees east of it,
        and the pole.
        """
        centuries = np.asarray(seconds, dtype=np.float64) / (100 * YEAR)
        ra, dec = self.ra + self.ra_rate * centuries, self.dec + self.dec_rate * centuries
        for in_ra, in_dec, phase, rate in self.terms:
            angle = np.radians(phase + rate * centuries)
            ra, dec = ra + in_ra * np.sin(angle), dec + in_dec * np.cos(angle)
        ra, dec = np.radians(ra), np.radians(dec)
        node = np.stack([-np.sin(ra), np.cos(ra), np.zeros_like(ra)], axis=-1)
        pole = np.stack([np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)], axis=-1)
        return np.stack([node, np.cross(pole, node), pole], axis=-2)


ICRF_POLE = Pole(270.0, 90.0)  # Its axes are the ICRF's, in which Earth's DLA and RLA are given.


@dataclass(frozen=True)
class Planet:
    """The Sun, a planet or a moon: GM in km^3/s^2, equatorial radius and altitude in km."""

    name: str
    naif_id: int
    gm: float
    radius: float
    pole: Pole
    min_flyby_altitude: float


# fmt: off
_POLES = {
    "sun": Pole(286.13, 63.87),
    "mercury": Pole(281.0103, 61.4155, -0.0328, -0.0049),
    "venus": Pole(272.76, 67.16),
    "earth": ICRF_POLE,
    "mars": Pole(317.269202, 54.432516, -0.10927547, -0.05827105, (
        (0.419057, 0.0, 79.398797, 0.5042615), (0.0, 1.591274, 166.325722, 0.5042615))),
    "jupiter": Pole(268.056595, 64.495303, -0.006499, 0.002413, (
        (0.001432, 0.000617, 300.323162, 262.5475), (0.002150, 0.000926, 49.511251, 64.3))),
    "saturn": Pole(40.589, 83.537, -0.036, -0.004),
    "uranus": Pole(257.311, -15.175),
    "neptune": Pole(299.36, 43.46, terms=((0.70, -0.51, 357.85, 52.316),)),
    "pluto": Pole(132.993, -6.163),
    "moon": Pole(269.9949, 66.5392, 0.0031, 0.0130, (
        (-3.8787, 1.5419, 125.045, -1935.5364525), (-0.1204, 0.0239, 250.089, -3871.072905),
        (0.0700, -0.0278, 260.008, 475263.3328725), (-0.0172, 0.0068, 176.625, 487269.629985),
        (0.0072, -0.0029, 311.589, 964468.49931), (-0.0052, 0.0008, 15.134, -5806.6093575),
        (0.0043, -0.0009, 25.053, 473327.79642))),
    "phobos": Pole(317.67071657, 52.88627266, -0.10844326, -0.06134706, (
        (-1.78428399, -1.07516537, 190.72646643, 15917.10818695),
        (0.02212824, 0.00668626, 21.46892470, 31834.27934054),
        (-0.01028251, -0.00648740, 332.86082793, 19139.89694742),
        (-0.00475595, 0.00281576, 394.93256437, 38280.79631835))),
    "deimos": Pole(316.65705808, 53.50992033, -0.10518014, -0.05979094, (
        (3.09217726, 1.83936004, 121.46893664, 660.22803474),
        (0.22980637, 0.14325320, 231.05028581, 660.99123540),
        (0.06418655, 0.01911409, 251.37314025, 1320.50145245),
        (0.02533537, -0.01482590, 217.98635955, 38279.96125550),
        (0.00778695, 0.00192430, 196.19729402, 19139.83628608))),
    "io": Pole(268.05, 64.50, -0.009, 0.003, (
        (0.094, 0.040, 283.90, 4850.7), (0.024, 0.011, 355.80, 1191.3))),
    "europa": Pole(268.08, 64.51, -0.009, 0.003, (
        (1.086, 0.468, 355.80, 1191.3), (0.060, 0.026, 119.90, 262.1),
        (0.015, 0.007, 229.80, 64.3), (0.009, 0.002, 352.25, 2382.6))),
    "ganymede": Pole(268.20, 64.57, -0.009, 0.003, (
        (-0.037, -0.016, 355.80, 1191.3), (0.431, 0.186, 119.90, 262.1),
        (0.091, 0.039, 229.80, 64.3))),
    "callisto": Pole(268.72, 64.83, -0.009, 0.003, (
        (-0.068, -0.029, 119.90, 262.1), (0.590, 0.254, 229.80, 64.3),
        (0.010, -0.004, 113.35, 6070.0))),
    "mimas": Pole(40.66, 83.52, -0.036, -0.004, ((13.56, -1.53, 177.40, -36505.5),)),
    "enceladus": Pole(40.66, 83.52, -0.036, -0.004),
    "tethys": Pole(40.66, 83.52, -0.036, -0.004, ((9.66, -1.09, 300.00, -7225.9),)),
    "dione": Pole(40.66, 83.52, -0.036, -0.004),
    "rhea": Pole(40.38, 83.55, -0.036, -0.004, ((3.10, -0.35, 345.20, -1016.3),)),
    "titan": Pole(39.4827, 83.4279),
    "iapetus": Pole(318.16, 75.03, -3.949, -1.143),
    "ariel": Pole(257.43, -15.10, terms=((0.29, 0.28, 304.01, -51.94),)),
    "umbriel": Pole(257.43, -15.10, terms=((0.21, 0.20, 308.71, -93.17),)),
    "titania": Pole(257.43, -15.10, terms=((0.29, 0.28, 340.82, -75.32),)),
    "oberon": Pole(257.43, -15.10, terms=((0.16, 0.16, 259.14, -504.81),)),
    "miranda": Pole(257.43, -15.08, terms=(
        (4.41, 4.25, 102.23, -2024.22), (-0.04, -0.02, 204.46, -4048.44))),
    "triton": Pole(299.36, 41.17, terms=tuple(
        (in_ra, in_dec, 177.85 * k, 52.316 * k) for k, (in_ra, in_dec) in enumerate((
            (-32.35, 22.55), (-6.28, 2.10), (-2.08, 0.55), (-0.74, 0.16), (-0.28, 0.05),
            (-0.11, 0.02), (-0.07, 0.01), (-0.02, 0.0), (-0.01, 0.0)), 1))),
    "charon": Pole(132.993, -6.163),
}

# The lowest flyby altitudes are this project's choice. An airless body's clears its terrain
# with a margin for navigation; the others give their reasons.
_BODIES = (
    # name        NAIF id  GM                    radius    lowest flyby
    ("sun",       10,  1.3271244004127942e11, 695700.0,  6_000_000.0),  # heat: about 10 radii
    ("mercury",   199, 2.2031868551400003e4,  2440.53,   200.0),
    ("venus",     299, 3.24858592e5,          6051.8,    300.0),      # atmosphere
    ("earth",     399, 3.9860043550702266e5,  6378.1366, 300.0),      # atmosphere
    ("mars",      499, 4.282837362069909e4,   3396.19,   250.0),      # atmosphere
    ("jupiter",   599, 1.266865319003704e8,   71492.0,   60_000.0),   # main ring, to 129,000 km
    ("saturn",    699, 3.793120623436167e7,   60268.0,   82_000.0),   # F ring, at 140,200 km
    ("uranus",    799, 5.793951256527211e6,   25559.0,   27_000.0),   # epsilon ring, to 51,600 km
    ("neptune",   899, 6.835103145462294e6,   24764.0,   40_000.0),   # Adams ring, at 62,900 km
    ("pluto",     999, 8.696138177608748e2,   1188.3,    1700.0),     # atmosphere
    ("moon",      301, 4.9028001184575496e3,  1737.4,    100.0),
    ("phobos",    401, 7.087546066894452e-4,  13.0,      25.0),
    ("deimos",    402, 9.615569648120313e-5,  7.8,       25.0),
    ("io",        501, 5.959915466180539e3,   1829.4,    500.0),      # volcanic plumes
    ("europa",    502, 3.202712099607295e3,   1562.6,    100.0),
    ("ganymede",  503, 9.887832752719638e3,   2631.2,    100.0),
    ("callisto",  504, 7.179283402579837e3,   2410.3,    100.0),
    ("mimas",     601, 2.503488768152587,     207.8,     50.0),
    ("enceladus", 602, 7.210366688598896,     256.6,     50.0),
    ("tethys",    603, 4.121352885489587e1,   538.4,     50.0),
    ("dione",     604, 7.311607172482067e1,   563.4,     50.0),
    ("rhea",      605, 1.539417519146563e2,   765.0,     50.0),
    ("titan",     606, 8.978137095521046e3,   2575.15,   1000.0),     # atmosphere
    ("iapetus",   608, 1.205151060137642e2,   745.7,     50.0),
    ("ariel",     701, 8.346344431770477e1,   581.1,     50.0),
    ("umbriel",   702, 8.509338094489388e1,   584.7,     50.0),
    ("titania",   703, 2.269437003741248e2,   788.9,     50.0),
    ("oberon",    704, 2.053234302535623e2,   761.4,     50.0),
    ("miranda",   705, 4.3195168992321,       240.4,     50.0),
    ("triton",    801, 1.428495462910464e3,   1352.6,    300.0),      # atmosphere
    ("charon",    901, 1.058799888601881e2,   606.0,     50.0),
)
# fmt: on

PLANETS = {
    name: Planet(name, naif_id, gm, radius, _POLES[name], altitude)
    for name, naif_id, gm, radius, altitude in _BODIES
}
# The handbooks depart from the Earth-Moon barycentre, but the burn is still made at Earth.
PLANETS["emb"] = replace(PLANETS["earth"], name="emb", naif_id=3)


def planet(name: str) -> Planet | None:
    """The constants of the Sun, a planet, Pluto or a major moon; None for any other name.

    A planet's barycentre ("mars barycenter") has the planet's constants.

    >>> planet("Mars").radius
    3396.19
    """
    return PLANETS.get(name.strip().casefold().removesuffix(" barycenter"))
