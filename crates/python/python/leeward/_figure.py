"""Pictures."""

import dataclasses
import pathlib

from ._arrays import Path
from ._errors import FileError


@dataclasses.dataclass(frozen=True)
class Figure:
    """A picture as SVG, which a notebook shows."""

    svg: str = dataclasses.field(repr=False)

    def save(self, path: Path) -> None:
        """Writes it to a file."""
        try:
            pathlib.Path(path).write_text(self.svg, encoding="utf-8")
        except OSError as fault:
            raise FileError(f"cannot write {path}: {fault.strerror}") from None

    def _repr_svg_(self) -> str:
        return self.svg
