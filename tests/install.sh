#!/usr/bin/env bash
# Installs the committed tree in both ways that a user can, and runs it away from the checkout.
set -euo pipefail

repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Debug builds in one lasting folder, so that the dependencies compile once.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$repository/target}/install
cd "$scratch"

# Usage: install_and_run NAME EXAMPLE CARGO_INSTALL_ARGUMENT...
install_and_run() {
  local name=$1 example=$2 output
  shift 2
  cargo install --quiet --locked --debug --root "$scratch/$name" "$@"
  cp "$example" "$name/likes.pl"
  rm -rf sources # The program must not need them at run time.
  output=$(cd "$name" && bin/mixfix explain likes.pl)
  if [[ $output != *_likes_* || $output != *└─* ]]; then
    printf 'FAIL %s: no tree for likes in:\n%s\n' "$name" "$output" >&2
    exit 1
  fi
  echo "ok   installed from $name"
}

# Packaging a clone leaves out whatever is not committed.
git clone --quiet "$repository" sources
(cd sources && cargo package --quiet --locked --no-verify --target-dir "$scratch/packaged")
rm -rf sources
mkdir sources
tar -xzf packaged/package/mixfix-*.crate -C sources --strip-components 1
install_and_run package sources/examples/likes.pl --path sources

install_and_run git "$repository/examples/likes.pl" --git "file://$repository" mixfix
