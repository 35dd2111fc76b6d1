"""Sets up packages of another Debian suite in a folder, and runs their programs there.

The machine's own packages stay as they are. No maintainer script is run, and it all needs root.
"""

import lzma
import re
import shutil
import subprocess
import sys
import tarfile
import urllib.request
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from folders import REPOSITORY, cache, scratch

MIRROR = "http://deb.debian.org/debian"
# Found at the start, so that a compiler still runs while it is hidden from mixfix.
UNSHARE = shutil.which("unshare") or "unshare"
SHELL = ("dash", "bash", "coreutils", "sed", "grep", "libc-bin")
# No judge needs these, and they are most of the bytes.
LEFT_OUT = ("./usr/share/doc", "./usr/share/man", "./usr/lib/haskell-packages/*.a", "*.p_hi")

Record = dict[str, str]


def _download(address: str, into: Path) -> Path:
    partial = into.with_name(into.name + ".part")
    with (
        urllib.request.urlopen(f"{MIRROR}/{address}", timeout=600) as answer,
        partial.open("wb") as file,
    ):
        shutil.copyfileobj(answer, file)
    return partial.rename(into)


def _names(field: str) -> list[str]:
    """Of each choice in a list of dependencies, the first."""
    return re.findall(r"(?:^|,)\s*([a-z0-9][a-z0-9+.-]*)", field)


@dataclass(frozen=True)
class Suite:
    name: str

    @cached_property
    def root(self) -> Path:
        root = cache(f"debian/{self.name}/root")
        for folder in ("bin", "sbin", "lib", "lib64"):
            (root / "usr" / folder).mkdir(parents=True, exist_ok=True)
            if not (root / folder).is_symlink():
                (root / folder).symlink_to(f"usr/{folder}")
        for folder in ("proc", "dev", "tmp", "root", str(REPOSITORY).lstrip("/")):
            (root / folder).mkdir(parents=True, exist_ok=True)
        return root

    def _index(self, address: str) -> dict[str, Record]:
        file = cache(f"debian/{self.name}") / Path(address).name
        if not file.exists():
            _download(f"dists/{self.name}/main/{address}", file)
        paragraphs = lzma.decompress(file.read_bytes()).decode().split("\n\n")
        records = (dict(re.findall(r"(?m)^([\w-]+): ?(.*(?:\n .*)*)", each)) for each in paragraphs)
        return {record["Package"]: record for record in records if record}

    @cached_property
    def packages(self) -> dict[str, Record]:
        architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
        return self._index(f"binary-{architecture}/Packages.xz")

    @cached_property
    def _sources(self) -> dict[str, Record]:
        return self._index("source/Sources.xz")

    @cached_property
    def _providers(self) -> dict[str, str]:
        return {
            provided: name
            for name, record in self.packages.items()
            for provided in _names(record.get("Provides", ""))
        }

    def version(self, package: str) -> str:
        return re.sub(r"^\d+:|[+~-].*$", "", self.packages[package]["Version"])

    def install(self, *wanted: str) -> None:
        """Unpacks the packages, and those that they depend on. An interrupted run goes on later."""
        done = cache(f"debian/{self.name}/unpacked")
        if all((done / name).exists() for name in (*SHELL, *wanted, "complete")):
            return
        (done / "complete").unlink(missing_ok=True)

        def unpack(name: str) -> None:
            with scratch() as folder:
                file = _download(self.packages[name]["Filename"], folder / "package.deb")
                command = ["dpkg-deb", "--fsys-tarfile", str(file)]
                with subprocess.Popen(command, stdout=subprocess.PIPE) as contents:
                    options = ["--keep-directory-symlink", *(f"--exclude={it}" for it in LEFT_OUT)]
                    command = ["tar", "-x", "-C", str(self.root), *options]
                    subprocess.run(command, stdin=contents.stdout, check=True)
            (done / name).touch()

        needed = self._with_dependencies([*SHELL, *wanted])
        print(f"Debian {self.name}: {len(needed)} packages are needed in {self.root}", flush=True)
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(unpack, [name for name in needed if not (done / name).exists()]))
        if (self.root / "usr/bin/ghc-pkg").is_symlink():
            self.output("ghc-pkg", "recache", "--global")
        (done / "complete").touch()

    def _with_dependencies(self, wanted: Iterable[str]) -> list[str]:
        found, pending = set[str](), list(wanted)
        while pending:
            asked = pending.pop()
            # While a suite is being rebuilt, a dependency can be missing from it.
            name = asked if asked in self.packages else self._providers.get(asked)
            if name and name not in found:
                found.add(name)
                record = self.packages[name]
                pending += _names(f"{record.get('Pre-Depends', '')},{record.get('Depends', '')}")
        return sorted(found)

    @cached_property
    def ghc_library(self) -> str:
        return self.output("ghc", "--print-libdir").strip()

    def _source_name(self, package: str) -> str:
        return self.packages[package].get("Source", package).split()[0]

    def source_size(self, package: str) -> int:
        files = self._sources.get(self._source_name(package), {}).get("Files", "")
        return sum(map(int, re.findall(r"(?m)^ \w+ (\d+)", files))) or sys.maxsize

    def source(self, package: str) -> Path:
        """The upstream source of a binary package, without Debian's patches."""
        name = self._source_name(package)
        unpacked = cache(f"debian/{self.name}/sources") / name
        if not unpacked.exists():
            record = self._sources[name]
            (file,) = re.findall(r"\S+\.orig\.tar\.(?:gz|xz|bz2)$", record["Files"], re.MULTILINE)
            with scratch() as folder:
                archive = _download(f"{record['Directory']}/{file}", folder / file)
                with tarfile.open(archive) as contents:
                    contents.extractall(folder / "tree", filter="tar")
                tops = list((folder / "tree").iterdir())
                (tops[0] if len(tops) == 1 else folder / "tree").rename(unpacked)
        return unpacked

    def command(self, *words: str | Path, folder: Path = REPOSITORY) -> Sequence[str]:
        """Runs a program of the suite in `folder`. It sees the repository under its usual path."""
        script = """PATH=/usr/sbin:/usr/bin root=$1 repository=$2 folder=$3; shift 3
            mount --rbind /proc "$root/proc" && mount --rbind /dev "$root/dev" &&
            mount --rbind "$repository" "$root$repository" &&
            exec chroot "$root" env -C "$folder" LC_ALL=C.UTF-8 HOME=/root PATH=/usr/bin "$@"
        """
        arguments = [self.root, REPOSITORY, folder, *words]
        return [UNSHARE, "--mount", "/bin/sh", "-c", script, "sh", *map(str, arguments)]

    def output(self, *words: str | Path, folder: Path = REPOSITORY) -> str:
        command = self.command(*words, folder=folder)
        done = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False)
        if done.returncode:
            raise SystemExit(f"{done.stdout}`{words[0]}` of Debian {self.name} failed in {folder}")
        return done.stdout


OLD, STABLE, NEW = Suite("bookworm"), Suite("trixie"), Suite("sid")
