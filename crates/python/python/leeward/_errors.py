"""What can go wrong, and what was assumed."""

import os
import sys
import warnings
from collections.abc import Iterable

from . import _native


class LeewardError(Exception):
    """Any error of Leeward's."""


class SettingError(LeewardError, ValueError):
    """A keyword's value was refused, or a job lacks one that it needs."""


class InputError(LeewardError, ValueError):
    """What a file or an array holds was refused, or the parts of a case make no sense together."""


class FileError(LeewardError, OSError):
    """A file could not be read or written."""


class ComputationError(LeewardError, RuntimeError):
    """The work gave no result: a search found nothing that fits, say."""


class InternalError(LeewardError, RuntimeError):
    """A fault of Leeward's own, which is worth a report."""


class Note(UserWarning):
    """An assumption or a doubt. Outcomes list theirs in `notes` too."""


def warn(note: str) -> None:
    """Issues a note at the user's own line."""
    package, frame, level = os.path.dirname(__file__), sys._getframe(), 1
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(_native.as_keywords(note), Note, stacklevel=level)


def warn_all(notes: Iterable[str]) -> None:
    for note in notes:
        warn(note)
