"""The bar that shows a job's progress."""

import contextlib
import sys
from collections.abc import Callable, Iterator
from typing import TypeAlias

Show: TypeAlias = Callable[[float, str], object]
Progress: TypeAlias = bool | Show | None

_BAR = 30
_WORDS = 60


@contextlib.contextmanager
def shown(progress: Progress) -> Iterator[Show | None]:
    """The function that hears of the progress. By default it draws a bar on a terminal or in a notebook."""
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not isinstance(progress, bool):
        yield progress
        return
    is_drawn = False

    def draw(fraction: float, words: str) -> None:
        nonlocal is_drawn
        is_drawn, full = True, "█" * round(_BAR * fraction)
        print(f"\r{full:░<{_BAR}} {fraction:4.0%} {words:{_WORDS}.{_WORDS}}", end="", file=sys.stderr, flush=True)

    try:
        yield draw if progress else None
    finally:
        if is_drawn:
            print(f"\r{'':{_BAR + _WORDS + 6}}\r", end="", file=sys.stderr, flush=True)
