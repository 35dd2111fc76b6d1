#!/usr/bin/env bash
# Usage: tests/install.sh [PART...]
# Installs the last commit in each way that a user can, and runs it away from the checkout.
# A part is a script in tests/packages. `shells` and `manual` take the program that `cargo` installs.
set -euo pipefail

repository=$(cd "$(dirname "$0")/.." && pwd)
(($#)) || set -- cargo shells manual wheel pre-commit
"$repository/tests/apt-install.sh" git python3-venv

target=$(realpath -m "${CARGO_TARGET_DIR:-$repository/target}")
tools=$target/package-tools
[[ -x $tools/bin/pip ]] || python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check --requirement "$repository/tests/packages/requirements.txt"

# Each way compiles mixfix anew, so none optimises, and one lasting folder holds the dependencies.
export CARGO_TARGET_DIR=$target/install CARGO_PROFILE_RELEASE_OPT_LEVEL=0

SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
export SCRATCH REPOSITORY=$repository PATH=$SCRATCH/installed/bin:$repository/tests/packages:$tools/bin:$PATH

for part; do
  start=$SECONDS
  mkdir "$SCRATCH/$part"
  (cd "$SCRATCH/$part" && timeout 1800 "$part.sh") || {
    echo "FAIL $part" >&2
    exit 1
  }
  echo "ok   $part, in $((SECONDS - start)) s"
done
