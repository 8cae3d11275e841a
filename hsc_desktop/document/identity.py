"""Which files a document came from, and which it is saved to."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Home:
    """The file that Save writes to, and what it held when we last read or wrote it."""

    path: Path
    fingerprint: str


@dataclass(frozen=True)
class Identity:
    """`home` is where Save writes, if anywhere yet. `inputs` are the imported files, which are never written over."""

    name: str = "Untitled"
    home: Home | None = None
    inputs: tuple[Path, ...] = ()

    def named(self, ending: str) -> str:
        """A name for a file that goes with this one."""
        return f"{Path(self.name).stem} {ending}"
