#!/usr/bin/env bash
# Checks the GitHub workflows with actionlint, which gives their scripts to shellcheck.
set -euo pipefail
cd "$(dirname "$0")/../.."

tests/apt-install.sh shellcheck
tools=$(realpath -m "${CARGO_TARGET_DIR:-target}/actionlint")
PATH=$PATH:$tools/bin
if ! command -v actionlint >/dev/null; then
  command -v micromamba >/dev/null || {
    echo "This needs actionlint on PATH, or micromamba to install it." >&2
    exit 1
  }
  micromamba create --quiet --yes --prefix "$tools" --override-channels --channel conda-forge actionlint
fi
actionlint .github/workflows/*.yml
echo "ok   workflows"
