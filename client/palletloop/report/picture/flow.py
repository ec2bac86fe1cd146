"""A trace as levels and states, for buffers whose parts are not followed one by one."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

from ...domain.documents import Document

Stay = tuple[float, float]  # from when to when something is in a buffer
Step = list[Any]  # a time, and then what holds from that time on
_FRAMES = 600


def frame_times(trace: Document) -> list[float]:
    """Return the instants at which a replay of many parts is sampled."""
    step = (trace["end"] - trace["start"]) / _FRAMES
    return [trace["start"] + frame * step for frame in range(_FRAMES)]


def levels(stays: Iterable[Stay], trace: Document) -> list[Step]:
    """Return how many are in a buffer at the trace's start, and after each change."""
    changes = Counter({trace["start"]: 0})
    for start, end in stays:
        changes[max(start, trace["start"])] += 1
        changes[max(end, trace["start"])] -= 1
    times = sorted(time for time in changes if time < trace["end"])
    counts = accumulate(changes[time] for time in times)
    return _without_repeats([time, count] for time, count in zip(times, counts, strict=True))


def sampled(steps: Sequence[Step], frames: Sequence[float]) -> list[Step]:
    """Return the steps as they stand at each frame. The first step must be no later than the first frame."""
    times = [step[0] for step in steps]
    return _without_repeats([frame, *steps[bisect_right(times, frame) - 1][1:]] for frame in frames)


def main_states(spans: Sequence[Document], frames: Sequence[float]) -> list[Step]:
    """Return what one machine mostly does in each frame. Moving in counts as work, or it would flicker."""
    seconds: list[dict[str, float]] = [defaultdict(float) for _ in frames]
    ends = [*frames[1:], spans[-1]["end"]]
    for span in spans:
        state = "working" if span["state"] == "moving" else span["state"]
        for frame in range(bisect_right(frames, span["start"]) - 1, bisect_right(frames, span["end"])):
            seconds[frame][state] += min(span["end"], ends[frame]) - max(span["start"], frames[frame])
    commonest = (max(in_frame, key=in_frame.__getitem__) for in_frame in seconds)
    return _without_repeats([frame, state] for frame, state in zip(frames, commonest, strict=True))


def _without_repeats(steps: Iterable[Step]) -> list[Step]:
    kept: list[Step] = []
    for step in steps:
        if not kept or step[1:] != kept[-1][1:]:
            kept.append(step)
    return kept
