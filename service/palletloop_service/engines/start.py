"""Says where the pallets stand at time 0."""

from .jit import Ints, helper, kernel


@helper
def deal(room: Ints, pallets: int, dealt: Ints) -> None:
    """Fill `dealt` with the pallets that start at each station. They are dealt in turn to those with `room`.

    The pallets must fit.
    """
    for station in range(len(room)):
        dealt[station] = 0
    left = pallets
    while left:
        for station in range(len(room)):
            if left and dealt[station] < room[station]:
                dealt[station] += 1
                left -= 1


deal_from_python = kernel(deal)
