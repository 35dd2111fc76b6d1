#!/usr/bin/env bash
# Checks the formatting, lints and types of all code. Any warning fails.
set -euo pipefail
cd "$(dirname "$0")/.."

tests/apt-install.sh shellcheck lua-check python3-venv
tools=target/lint-tools
[[ -x $tools/bin/pip ]] || python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0

# Usage: on_files PATTERN PATHSPEC COMMAND...
# Runs the command on the files that hold the pattern, new ones included.
on_files() {
  git grep -z -l --untracked -E -e "$1" -- "$2" | xargs -0 "${@:3}"
}

set -x
cargo fmt --check
cargo clippy --quiet --locked --all-targets --test git -- --deny warnings
"$tools/bin/ruff" format --check --quiet
"$tools/bin/ruff" check --quiet
on_files . '*.py' "$tools/bin/mypy" --strict
on_files '^#!.*[/ ](ba)?sh$' ':!*.md' shellcheck
on_files . '*.lua' luacheck --quiet

# Usage: lint_package FOLDER NPM-OPTION...
lint_package() (
  cd "$1"
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --no-audit --no-fund "${@:2}"
  if [[ -f tsconfig.json ]]; then
    npx --no-install tsc --noEmit
  fi
  npx --no-install eslint --max-warnings 0 .
)

lint_package editors/vscode
lint_package editors/web
lint_package tests/editors/vscode --ignore-scripts
lint_package tests/editors/web --ignore-scripts
