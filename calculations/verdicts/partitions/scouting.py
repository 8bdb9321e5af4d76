"""Saves a long check from making the same vain search for causes in every partition.

Hundreds of slips are tried wherever there is an origin, which takes longer than judging the partition. So a few
partitions, the scouts, go first. If each has about 150 wrong premiums and no slip gives any of them, another partition
with 160 wrong premiums is not searched. One with 400, or with a wrong discount too, has something new, and is.

Only the naming of causes is at stake. Every partition is judged and traced, and tried against other texts of the Code.
"""

from collections.abc import Iterable, Mapping

from calculations.verdicts.fitting import open_origins
from calculations.verdicts.judging import Judged
from calculations.verdicts.tally import Tally

SCOUTS = 4
TIMES_AS_MANY = 2
"""With more origins than this against the scout that had most, a new fault may have begun."""
Causeless = Mapping[str, int]
"""Each variable for which no scout found any cause, with the most origins that it had in one of them."""


def scouts_among(count: int, *, in_order: bool) -> list[int]:
    """From the first to the last, so that a fault which begins late is seen. In order, they can only be the first."""
    if in_order or count <= SCOUTS:
        return list(range(min(count, SCOUTS)))
    return [turn * (count - 1) // (SCOUTS - 1) for turn in range(SCOUTS)]


def causeless_in(scouts: Iterable[Tally]) -> Causeless:
    most: dict[str, int] = {}
    with_a_cause = set()
    for tally in scouts:
        for traced in tally.traced:
            most[traced.variable] = max(most.get(traced.variable, 0), traced.origins)
            if traced.causes:
                with_a_cause.add(traced.variable)
    return {variable: origins for variable, origins in most.items() if variable not in with_a_cause}


def has_nothing_new(judged: Judged, causeless: Causeless) -> bool:
    """Whether it has origins, but only of the kind for which the scouts sought a cause in vain."""
    origins = open_origins(judged)
    return bool(origins) and all(len(rows) <= TIMES_AS_MANY * causeless.get(name, 0) for name, rows in origins.items())
