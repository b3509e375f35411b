"""Refining a survey's best rows between the dates of its lattice."""

from dataclasses import replace

import numpy as np

from porkchop.base.aliases import Floats
from porkchop.model.lattice import Lattice
from porkchop.model.mission import Bodies
from porkchop.model.transfer import TransferColumns
from porkchop.search.minimise import Search
from porkchop.search.refine import polish
from porkchop.search.survey.job import Job


def polished(job: Job, bodies: Bodies, elements: Floats, row: TransferColumns) -> TransferColumns:
    """One object's row, or a better one near it. It may cross into the next band."""
    first, question = job.bands[0], job.question
    depart, arrive, by_tof = row.starts[0].item(), row.ends[0].item(), first.tof is not None
    second_axis = np.unique(np.concatenate([band.second_axis for band in job.bands]))
    axes = _around(first.depart, depart), _around(second_axis, arrive - depart * by_tof)
    search = Search(job.mission_to(elements), Lattice.of(bodies, *axes, by_tof), bodies)
    if not (winner := search.best(question)).size:  # Its one feasible cell lay on a limit.
        return row
    found = polish(search, winner, question)
    if not question.costs(found.cells) < question.costs(row.cells):
        return row
    # The arc is named, since the table's mission lacks the object's own GM to choose it by.
    arcs = found.cells.solutions[:, 0]
    return replace(found, mission=row.mission, bodies=None, solutions=arcs, physical=row.physical)


def _around(axis: Floats, value: float) -> Floats:
    """All that polishing needs of an axis: its ends, the point at `value`, and its neighbours."""
    index = int(np.abs(axis - value).argmin())
    return np.unique(axis.take([0, index - 1, index, index + 1, len(axis) - 1], mode="clip"))
