"""Makes a release's archive from its wheel, so that every package holds the very same program.

The archive is written beside the wheel. The program is run, so it must be one for this machine.
"""

import argparse
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]

# Each file has the name that its shell looks for.
GENERATED = {
    "mixfix.1": ["manual"],
    "completions/mixfix.bash": ["completions", "bash"],
    "completions/_mixfix": ["completions", "zsh"],
    "completions/mixfix.fish": ["completions", "fish"],
    "completions/mixfix.elv": ["completions", "elvish"],
    "completions/_mixfix.ps1": ["completions", "powershell"],
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path)
    parser.add_argument("platform", help="as VS Code names it, such as linux-x64")
    parser.add_argument("folder", type=Path, help="where to leave the program by itself")
    arguments = parser.parse_args()
    program = extract_program(arguments.wheel, arguments.folder)
    version = arguments.wheel.name.split("-")[1]
    write_archive(program, arguments.wheel.with_name(f"mixfix-{version}-{arguments.platform}"))


def extract_program(wheel: Path, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(wheel) as contents:
        [member] = [name for name in contents.namelist() if ".data/scripts/" in name]
        program = folder.resolve() / Path(member).name
        program.write_bytes(contents.read(member))
    program.chmod(0o755)
    return program


def write_archive(program: Path, stem: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, stem.name)
        (folder / "completions").mkdir(parents=True)
        for file in [program, REPOSITORY / "README.md", REPOSITORY / "LICENSE"]:
            shutil.copy(file, folder)
        for name, command in GENERATED.items():
            (folder / name).write_bytes(subprocess.check_output([str(program), *command]))
        kind = "zip" if program.suffix == ".exe" else "gztar"
        shutil.make_archive(str(stem.resolve()), kind, scratch, stem.name)


if __name__ == "__main__":
    main()
