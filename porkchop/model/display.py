"""Laying out labelled values for a terminal or a notebook. Names from files stay text."""

import html
from collections.abc import Sequence

Line = tuple[str, str, str]  # A label, a value and a unit.


def printable(text: str) -> str:
    """`text` with its control characters spelled out, so that a name cannot steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def duration_text(*days: float) -> tuple[str, str]:
    """A flight time or a span of them, and its unit: minutes if it is under a day."""
    scale, unit = (1440, "min") if max(days) < 1 else (1, "days")
    return " to ".join(dict.fromkeys(f"{round(each * scale, 3):.10g}" for each in days)), unit


def as_text(title: str, lines: Sequence[Line], notes: Sequence[str] = ()) -> str:
    width = max(len(label) for label, _, _ in lines)
    body = [f"  {label:<{width}}  {value} {unit}".rstrip() for label, value, unit in lines]
    return "\n".join(map(printable, [title, *body, *notes]))


def as_html(title: str, lines: Sequence[Line], notes: Sequence[str] = ()) -> str:
    cell = '<td style="text-align:left">{}</td>'.format
    body = "".join(
        f"<tr>{cell(html.escape(label))}{cell(html.escape(f'{value} {unit}'.rstrip()))}</tr>"
        for label, value, unit in lines
    )
    # The classes keep MathJax from a name with dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{html.escape(title)}</b></p>'
        f"<table>{body}</table>{''.join(f'<p>{html.escape(note)}</p>' for note in notes)}</div>"
    )
