"""Where the suites keep what they fetch and what they rewrite."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
ORACLES = Path(__file__).resolve().parent / "oracles"


def cache(name: str) -> Path:
    """A folder that lasts from run to run, until `cargo clean`."""
    folder = REPOSITORY / "target" / "compilers" / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def scratch() -> Iterator[Path]:
    """An empty folder that is deleted after use."""
    with tempfile.TemporaryDirectory(dir=cache("scratch")) as folder:
        yield Path(folder)
