"""One more person, or more conveyor? The answer's rivals with another size of one team."""

from collections.abc import Iterable, Iterator
from itertools import product

from ...domain.answers import Cost
from ...domain.decisions import TEAMS, Counts
from ...domain.design import Design
from ...domain.optimization import OtherTeam
from ...search.moves import stepped
from ...search.space import Space

OTHER_TEAMS_SHARE = 0.25  # of a search's budget, and in addition to it, for the searches of all other sizes


def one_person_away(space: Space, design: Design) -> list[Counts]:
    """Return the design's resources with one person fewer and one more in each team, within the bounds."""
    resources, found = space.resources_of(design), []
    first = len(space.line.stations)
    for place, step in product(range(first, first + len(space.line.teams)), (-1, 1)):
        low, high = space.resource_ranges[place]
        if low <= resources[place] + step <= high:
            found.append(stepped(resources, place, step))
    return found


def other_teams(space: Space, winner: Design, measured: Iterable[Cost]) -> Iterator[OtherTeam]:
    """Yield those of the measured designs that have one person more or fewer than the winner."""
    line = space.line
    for priced in measured:
        sizes = zip(line.teams, TEAMS.counts(line, priced.design), TEAMS.counts(line, winner), strict=True)
        for team, size, chosen in sizes:
            if size != chosen:
                yield OtherTeam(team.name, size, priced)
