"""Gets compilers and corpora from Debian at test time."""

import re
import subprocess
from pathlib import Path

from folders import REPOSITORY, cache, scratch

SYSTEM_SOURCES = Path("/etc/apt/sources.list.d/debian.sources")


def install(*packages: str) -> None:
    """Installs those of the packages that are absent."""
    subprocess.run([REPOSITORY / "tests" / "apt-install.sh", *packages], check=True)


def source(package: str) -> Path:
    """The unpacked source package. It is fetched once."""
    unpacked = cache("sources") / package
    if not unpacked.exists():
        install("dpkg-dev")
        with scratch() as folder:
            _private_apt(folder, "update")
            # The release's own version: a security update can be listed and yet be absent.
            _private_apt(folder, "source", f"{package}/bookworm")
            # Moved last, so that an interrupted run leaves no half of a tree in the cache.
            (tree,) = (path for path in folder.iterdir() if path.is_dir())
            tree.rename(unpacked)
    return unpacked


def _private_apt(folder: Path, *args: str) -> None:
    """Runs apt-get on source lists of our own, which leaves the system's as they are."""
    parts = cache("apt/parts")
    sources = re.sub(r"(?m)^Types: deb$", "Types: deb-src", SYSTEM_SOURCES.read_text())
    (parts / "src.sources").write_text(sources)
    options = [
        "-oDir::Etc::SourceList=/dev/null",
        f"-oDir::Etc::SourceParts={parts}",
        f"-oDir::State::Lists={cache('apt/lists')}",
        f"-oDir::Cache={cache('apt/cache')}",
    ]
    subprocess.run(["apt-get", "-qq", *options, *args], cwd=folder, check=True)
