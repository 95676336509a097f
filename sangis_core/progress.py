"""Progress reports. A callback stops the work by raising."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the fraction done, from 0 to 1, and the name of the step."""


def silent(fraction: float, step: str) -> None:
    """Report nothing."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """Return a callback whose 0 to 1 covers ``start`` to ``end`` of another's."""
    return lambda fraction, step: progress(start + fraction * (end - start), step)
