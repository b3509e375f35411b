"""Formats that are recognised but not read. The error names the format and an alternative."""

import re

from porkchop.bodies.readers.decoding import Text

_AS_STATES = "propagate it in its own program, and save a CCSDS OEM or an SPK kernel"
_MEAN = f"whose mean elements are not osculating elements; {_AS_STATES}"
_FORMATS = {
    r"CCSDS_OMM_VERS|<(\w+:)?omm\b|\bMEAN_MOTION\b(?=[\s\S]{0,600}\bRA_OF_ASC_NODE\b)": (
        f"a CCSDS Orbit Mean-Elements Message (OMM), {_MEAN}"
    ),
    # After OMM, since Space-Track's hold their TLEs too.
    r"^[ \t\"]*1 [ \dA-Z]\d{4}[UCS ] .*\d{5}\.\d{4}.*\n[ \t\"]*2 [ \dA-Z]\d{4} |\bTLE_LINE1\b": (
        f"a two-line element set (TLE) for SGP4, {_MEAN}"
    ),
    r"CCSDS_OPM_VERS|<(\w+:)?opm\b": (
        "a CCSDS Orbit Parameter Message (OPM), which is not read; give an OEM, or its state in a "
        "CSV with the header date,x,y,z,vx,vy,vz,center,frame"
    ),
    r"CCSDS_OCM_VERS": "a CCSDS Orbit Comprehensive Message (OCM), which is not read; give an OEM",
    r"CCSDS_(AEM|APM|ACM)_VERS": "a CCSDS attitude message, which has no orbit; give an OEM",
    r"CCSDS_TDM_VERS": "a CCSDS Tracking Data Message (TDM), which has no orbit; give an OEM",
    r"CCSDS_CDM_VERS": "a CCSDS Conjunction Data Message (CDM), which is not read; give an OEM",
    r"(?i:^[ \t\"]*stk\.v\.\d|^[ \t\"]*BEGIN Ephemeris)": (
        "an STK file, which is not read; export the ephemeris from STK as a CCSDS OEM or an SPK "
        "kernel"
    ),
    r" \d{8}( +\d{1,3}\.\d{6}){4} +0\.\d{8} +\d+\.\d{7,8} +\d{8}\b": (
        "Lowell Observatory's astorb.dat, which is not read; give the MPC's MPCORB.DAT or a "
        "Small-Body Database query, which have the same asteroids"
    ),
    r"\A\s*\w+\.(A1|TAI|TT|TDB|UTC)(Gregorian|ModJulian)\b": (
        "a GMAT report, which is not read; have GMAT write an EphemerisFile, as CCSDS-OEM or SPK"
    ),
    r"\A#[a-d][PV]\d{4} ": "an SP3 file, whose frame rotates with Earth; give an OEM in the ICRF",
    r"\A[Hh]1 CPF ": "a laser-ranging prediction (CPF), which is not read; give an OEM",
    r"^[^,\n]+,(e(,[-\d. ]*){7},\d+/|[hp],\d+/[\d.]+/\d{4},)": (
        "an XEphem database (.edb), which is not read; give the MPC's file that it was made from"
    ),
    r"^.{15}\d{4} \d\d \d\d\.\d{4,6} *\d\d \d\d \d\d\.\d+ *[+-]\d\d \d\d ": (
        "a list of the MPC's observations, which has no orbit; give the object's line of MPCORB.DAT"
    ),
}
HEAD_LENGTH = 8192  # Characters. Each format can be recognised from its first lines.


def refuse_unsupported(text: Text) -> None:
    """Raise the error that names the text's format, if it is one of these."""
    head = re.sub(r"(?m)^(#[ #]|COMMENT).*|\n[ \t]*(?=\n)", "", text.head()[:HEAD_LENGTH])
    for pattern, what in _FORMATS.items():
        if re.search(pattern, head, re.MULTILINE):
            raise text.error(f"it is {what}")
