#!/usr/bin/env bash
# Checks the GitHub workflows with actionlint, which gives their scripts to shellcheck.
set -euo pipefail
cd "$(dirname "$0")/../.."

tests/apt-install.sh shellcheck
tools=$(tests/conda-install.sh actionlint 1.7.12)
"$tools/bin/actionlint" .github/workflows/*.yml
echo "ok   workflows"
