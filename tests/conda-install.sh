#!/usr/bin/env bash
# Usage: tests/conda-install.sh PACKAGE VERSION [PART...]
# Installs a program of conda-forge under target/ if it is absent, and prints its folder.
# Each PART is another package of the same version.
set -euo pipefail

folder=$(realpath -m "$(dirname "$0")/../target/conda/$1-$2")
if [[ ! -e $folder/installed ]]; then
  if ! command -v micromamba >/dev/null; then
    echo "Install micromamba: this suite gets $1 $2 from conda-forge with it." >&2
    exit 1
  fi
  rm -rf "$folder"
  packages=("$1" "${@:3}")
  micromamba create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge "${packages[@]/%/=$2}" >&2
  touch "$folder/installed"
fi
echo "$folder"
