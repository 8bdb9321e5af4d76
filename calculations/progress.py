"""How a long check says where it has got to."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Hears the stage, and the share of it that is done. It may raise, to cancel."""


def unheard(stage: str, fraction: float) -> None:
    """Progress that nobody is watching."""
