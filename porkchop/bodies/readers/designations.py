"""The Minor Planet Center's packed numbers and designations."""

import re
import string

BASE_62 = string.digits + string.ascii_uppercase + string.ascii_lowercase
LETTERS = string.ascii_uppercase.replace("I", "")  # the 25 that count within a half month

FIRST_TILDE_NUMBER = 620_000
FIRST_EXTENDED_CYCLE = 620
_DIGIT = "[0-9A-Za-z]"


def unpack(packed: str) -> str | None:
    """The readable form of a packed number or designation, or None if the text is not one.

    >>> [unpack(text) for text in ("A0345", "~0000", "K07Tf8A", "_OA004S", "DJ93F02b")]
    ['100345', '620000', '2007 TA418', '2024 AB631', 'D/1993 F2-B']
    """

    def parts(pattern: str) -> tuple[str, ...]:
        match = re.fullmatch(pattern, packed, re.ASCII)
        return match.groups() if match else ()

    if found := parts(rf"({_DIGIT}\d{{4}})"):
        return str(_leading_letter(found[0]))
    if found := parts(rf"~({_DIGIT}{{4}})"):
        return str(FIRST_TILDE_NUMBER + _base_62(found[0]))
    if found := parts(r"(PL|T[123])S(\d{4})"):
        return f"{found[1]} {'-'.join(found[0])}"
    if found := parts(rf"_({_DIGIT})([A-Y])({_DIGIT}{{4}})"):
        cycle, letter = divmod(_base_62(found[2]), len(LETTERS))
        year = 2000 + _base_62(found[0])
        return f"{year} {found[1]}{LETTERS[letter]}{FIRST_EXTENDED_CYCLE + cycle}"
    if found := parts(r"(\d{4})([PDI]) *([a-z]{0,2})"):
        return f"{int(found[0])}{found[1]}-{found[2].upper()}".rstrip("-")
    if found := parts(rf"([PCDXAI]?)([A-L]\d\d)([A-Y])({_DIGIT}\d)([0A-Za-z])"):
        kind, year_code, half_month, count, last = found
        prefix = f"{kind}/" if kind else ""
        start = f"{prefix}{_leading_letter(year_code)} {half_month}"
        if last.isupper():
            return f"{start}{last}{_leading_letter(count) or ''}"
        return f"{start}{_leading_letter(count)}-{last.upper()}".removesuffix("-0")
    return None


def _leading_letter(text: str) -> int:
    """A decimal number whose first digit runs on through the letters: K19 is 2019."""
    return int(f"{BASE_62.index(text[0])}{text[1:]}")


def _base_62(text: str) -> int:
    value = 0
    for digit in text:
        value = 62 * value + BASE_62.index(digit)
    return value
