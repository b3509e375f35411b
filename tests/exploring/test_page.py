"""The HTML page, in a real browser."""

import contextlib

import numpy as np
import pytest
from matplotlib.figure import Figure

import porkchop as pc
from porkchop.model.quantities import QUANTITIES
from porkchop.plots import html
from porkchop.plots.html import write_html
from porkchop.text.values import value_texts
from tests.exploring.browser import chromium
from tests.plots import brute
from tests.plots.cases import many_orbits

plotly = pytest.importorskip("plotly.offline", reason="a page needs the html extra")

DEPART = ("2026-09-01", "2027-01-29")
HOSTILE = "</script><img src=x onerror=alert(1)> $title & <b>"


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@contextlib.contextmanager
def opened(browser, path):
    """The page, which must log no error, open no dialog and ask for nothing but itself."""
    context = browser.new_context(offline=True, viewport={"width": 1300, "height": 800})
    page, faults = context.new_page(), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda asked: asked.url.startswith("http") and faults.append(asked.url))
    page.goto(path.as_uri())
    page.wait_for_selector("body.ready")
    yield page
    context.close()
    assert faults == []


def pixel(page, across, up):
    """The point of the window at these fractions of the map's width and height."""
    box = page.locator(".nsewdrag").bounding_box()
    return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]


def details(page, column, depart):
    """A column of the table, once it shows this departure."""
    page.locator(f"#row-depart .{column}", has_text=str(depart)[:10]).wait_for()
    script = (
        f"rows => rows.map(row => [row.id.slice(4), row.querySelector('.{column}').textContent])"
    )
    return dict(page.eval_on_selector_all("#details tr", script))


def text(name, value):
    return value_texts(QUANTITIES[name], np.array([value]), commas=True)[0]


def expected(grid, cell):
    transfer = grid[cell]
    dates = {end: str(transfer[end])[:10] for end in ("depart", "arrive")}
    return dates | {name: text(name, transfer[name]) for name in grid.quantities}


def test_hover_click_switch_and_zoom(browser, tmp_path):
    grid = pc.sweep("earth", "mars", DEPART, ("2027-03-30", "2028-03-29"), step=5)
    write_html(grid, tmp_path / "map.html")
    with opened(browser, tmp_path / "map.html") as page:
        best = np.unravel_index(np.nanargmin(grid.c3), grid.shape)
        assert details(page, "selected", grid.depart[best[0]]) == expected(grid, best)
        page.mouse.move(*pixel(page, 7 / 30, 50 / 73))
        assert details(page, "pointer", grid.depart[7]) == expected(grid, (7, 50))
        page.mouse.click(*pixel(page, 22 / 30, 20 / 73))
        assert details(page, "selected", grid.depart[22]) == expected(grid, (22, 20))

        page.mouse.move(*pixel(page, 10 / 30, 20 / 73))
        page.mouse.down()
        page.mouse.move(*pixel(page, 20 / 30, 40 / 73), steps=3)
        page.mouse.up()
        for name in ("dla", "type", "rla"):
            page.select_option("#quantity", name)
            page.wait_for_selector(f"[data-quantity={name}]")
            assert QUANTITIES[name].label[:12] in page.text_content(".cbtitle")
        page.mouse.move(*pixel(page, 0.2, 0.75))  # The zoom has outlived the switches.
        assert details(page, "pointer", grid.depart[12]) == expected(grid, (12, 35))


def test_a_page_reads_out_the_arcs_that_its_question_picks(browser, tmp_path):
    limits = {"vinf_arrive": (0, 9)}
    grid = brute.sweep(max_revs=1, where=limits)
    write_html(grid, tmp_path / "arcs.html")
    c3, speeds = (brute.picked(name, "c3", limits) for name in ("c3", "vinf_arrive"))
    with opened(browser, tmp_path / "arcs.html") as page:
        lowest, row, _ = brute.bests("c3", limits)[0]
        assert details(page, "selected", grid.depart[row])["c3"] == f"{lowest:.3f}"
        gain = (grid.c3 - c3)[1:-1, 1:-1]
        cell = tuple(np.add(np.unravel_index(np.nanargmax(gain), gain.shape), 1))
        assert grid.c3[cell] > c3[cell] + 1
        page.mouse.move(*pixel(page, *np.divide(cell, np.subtract(grid.shape, 1))))
        shown = details(page, "pointer", grid.depart[cell[0]])
        assert (shown["c3"], shown["vinf_arrive"]) == (f"{c3[cell]:.3f}", f"{speeds[cell]:.3f}")


def test_names_stay_text_on_a_flight_time_map_with_gaps_and_limits(browser, tmp_path):
    elements = {"a": 2e8, "e": 0.2, "i": 3, "raan": 40, "argp": 10, "nu": 0, "epoch": DEPART[0]}
    rock = pc.Orbit.from_elements(**elements, name=HOSTILE[:37])
    grid = pc.sweep("earth", rock, DEPART, tof=(-100, 400), step=10).where(tof=(None, 300))
    write_html(grid, tmp_path / "named.html", "dv_total", period=3)
    with opened(browser, tmp_path / "named.html") as page:
        assert page.text_content("h1") == page.title() == f"Earth to {HOSTILE[:37]}"
        assert page.locator("img").count() == 0
        assert page.input_value("#quantity") == "dv_total"
        page.mouse.click(*pixel(page, 3 / 15, 45 / 50))
        shown = details(page, "selected", grid.depart[3])
        assert shown == expected(grid, (3, 45)) | {"excluded": "yes"}
        page.mouse.move(*pixel(page, 9 / 15, 2 / 50))
        assert details(page, "pointer", grid.depart[9])["c3"] == "–"


def test_a_page_shows_what_the_figure_shows(browser, tmp_path):
    grid = pc.sweep("earth", "mars", DEPART, ("2027-03-30", "2028-03-29"), step=10)
    grid, best = grid.where(dla=(-28.5, 28.5)), grid.best(refine=True)
    write_html(grid, tmp_path / "map.html", refine=True)
    figure = Figure()
    legend = [
        text.get_text() for text in grid.plot(refine=True, ax=figure.subplots()).legend_.texts
    ]
    labels = "() => map.layout.annotations.map((a) => [a.text, a.x, a.y, a.font.color])"
    with opened(browser, tmp_path / "map.html") as page:
        assert page.locator(".legendtext").all_text_contents() == [*filter(None, legend)]
        assert "sum of excess speeds" in page.text_content("#assumptions")
        star = page.evaluate("map.data.find((trace) => trace.marker?.symbol === 'star').x[0]")
        assert abs(np.datetime64(star) - best.depart) < np.timedelta64(1, "s")
        assert best.depart not in grid.depart
        names = {"#17324d": "c3", "#a8250f": "vinf_arrive", "#555555": "tof"}
        found = [label for label in page.evaluate(labels) if label[3] in names]
        assert {colour for *_, colour in found} == set(names) and len(found) > 20
        for words, depart, arrive, colour in found:
            value = pc.transfer("earth", "mars", depart, arrive)[names[colour]]
            assert value == pytest.approx(float(words.removesuffix(" d")), rel=0.02)
        edge = page.evaluate("map.data.find((trace) => trace.line?.color === '#999')")
        points = [each for each in zip(edge["x"], edge["y"], strict=True) if each[0]][::20]
        arcs = [pc.transfer("earth", "mars", *dates) for dates in points]
        misses = [abs(abs(arc.dla) - 28.5) for arc in arcs if abs(arc.transfer_angle - 180) > 5]
        assert len(misses) > 10 and np.median(misses) < 0.1


def test_a_page_of_many_orbits_reads_out_each_cells_own_departure(browser, tmp_path):
    grid = many_orbits()
    write_html(grid, tmp_path / "orbits.html")
    with opened(browser, tmp_path / "orbits.html") as page:
        best = grid.best()
        shown = details(page, "selected", best.depart)
        assert shown["depart"] == str(best.depart)[:16].replace("T", "\n")
        assert shown["dv_total"] == f"{best.dv_total:.3f}"


def test_a_page_that_would_be_too_large_is_thinned_and_keeps_its_best(
    browser, tmp_path, monkeypatch
):
    path = tmp_path / "rough.html"
    grid = pc.sweep("earth", "mercury", ("2030-01-01", "2080-01-01"), tof=(60, 9000), step=(40, 20))
    write_html(grid, path)
    assert path.stat().st_size < 12e6
    monkeypatch.setattr(html, "MOST_BYTES", len(plotly.get_plotlyjs().encode()) + 120_000)
    write_html(grid, path, title=HOSTILE)
    assert path.stat().st_size < html.MOST_BYTES
    with opened(browser, path) as page:
        assert page.text_content("h1") == HOSTILE
        assert " of 457 × 448 transfers" in page.text_content("#notes")
        best = grid.best("c3")
        assert details(page, "selected", best.depart)["c3"] == f"{best.c3:.3f}"


@pytest.mark.parametrize(
    ("depart", "options", "message"),
    [(DEPART, {"quantity": "c4"}, "no quantity 'c4'"), (DEPART[0], {}, "needs a map")],
)
def test_a_refusal_leaves_the_old_page(depart, options, message, tmp_path):
    path = tmp_path / "old.html"
    path.write_text("kept")
    with pytest.raises(pc.PorkchopError, match=message):
        write_html(pc.sweep("earth", "mars", depart, tof=(100, 400), step=20), path, **options)
    assert path.read_text() == "kept"
