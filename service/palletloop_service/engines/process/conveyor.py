"""Models what lies between the machines: pallets, buffers, and repair loops' gates. Time is in ticks."""

from collections import deque
from dataclasses import dataclass, field
from typing import Protocol


@dataclass(slots=True)
class Pallet:
    """Is a pallet, or where there are none, a part."""

    number: int
    product: int
    order: int = 0  # among those that its buffer has admitted
    origin: int = -1  # the station that it left
    arrival: int = 0  # when it reaches the buffer's head


class Sleeper(Protocol):
    def wake(self, time: int) -> None: ...


def _wake_all(sleepers: list[Sleeper], time: int) -> None:
    while sleepers:
        sleepers.pop().wake(time)


class Buffer:
    """Models the conveyor in front of a station. Pallets travel to its head; gaps travel back to its tail.

    Its `capacity` takes in what the station's machines hold.
    """

    def __init__(self, spaces: int, capacity: int, dealt: list[Pallet], move: int, gap_move: int) -> None:
        self.travel, self.gap_travel = spaces * move, spaces * gap_move
        self.pallets = deque(dealt)
        self.gaps = deque([0] * (capacity - len(dealt)))  # when each reaches the tail
        self.admitted = len(dealt)
        self.blocked: list[Sleeper] = []
        self._gap_lent = False

    def has_gap(self, now: int) -> bool:
        return bool(self.gaps) and self.gaps[0] <= now

    def admit(self, pallet: Pallet, origin: int, now: int) -> None:
        self.gaps.popleft()
        pallet.order, pallet.origin, pallet.arrival = self.admitted, origin, now + self.travel
        self.pallets.append(pallet)
        self.admitted += 1

    def take(self) -> Pallet:
        return self.pallets.popleft()

    def arrival_of(self, place: int) -> int | None:
        """Return when the pallet at this place in the queue reaches the head, or None if there is none."""
        return self.pallets[place].arrival if place < len(self.pallets) else None

    def open_gap(self, now: int) -> None:
        if self._gap_lent:
            self._gap_lent = False
            return
        self.gaps.append(now + self.gap_travel)
        if self.blocked:
            _wake_all(self.blocked, now + self.gap_travel)

    def lend_gap(self, now: int) -> None:
        """Make room ahead of the departure that frees it, in the same instant."""
        self.gaps.append(now)
        self._gap_lent = True


class Supply(Buffer):
    """Stands in front of a feeder, which carries no pallets and so can always begin a new part."""

    def __init__(self) -> None:
        super().__init__(spaces=0, capacity=1, dealt=[Pallet(number=0, product=0)], move=0, gap_move=0)

    def take(self) -> Pallet:
        self.pallets.append(Pallet(number=self.pallets[0].number + 1, product=0))
        return super().take()

    def arrival_of(self, place: int) -> int:
        return 0

    def open_gap(self, now: int) -> None:
        pass


@dataclass
class Gate:
    """Keeps one position of a repair loop free, without which the loop would deadlock."""

    room: int
    blocked: list[Sleeper] = field(default_factory=list)

    def let_out(self, now: int) -> None:
        self.room += 1
        _wake_all(self.blocked, now)
