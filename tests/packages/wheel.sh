#!/usr/bin/env bash
# The wheel, through pipx and uvx, and the archive that a release makes of it.
set -euo pipefail

git clone --quiet "$REPOSITORY" clone
(cd clone && maturin build --quiet --release --out ../dist)
rm -rf clone
wheel=$(realpath -e dist/mixfix-*.whl)

# Nothing from here on may need Rust.
mkdir no-rust
for program in cargo rustc; do ln -s /bin/false "no-rust/$program"; done
export PATH=$PWD/no-rust:$PATH

PIPX_HOME=$PWD/pipx PIPX_BIN_DIR=$PWD/bin PIPX_MAN_DIR=$PWD/man pipx install --quiet "$wheel"
main-job.sh "$PWD/bin/mixfix"

UV_CACHE_DIR=$PWD/uv UV_OFFLINE=1 main-job.sh uvx --quiet --from "$wheel" mixfix

python3 "$REPOSITORY/.github/scripts/archive.py" "$wheel" linux-x64 program
tar -xzf dist/mixfix-*-linux-x64.tar.gz
unpacked=$(realpath -e mixfix-*-linux-x64)
main-job.sh "$unpacked/mixfix"
cmp program/mixfix "$unpacked/mixfix"
"$unpacked/mixfix" manual | cmp - "$unpacked/mixfix.1"
"$unpacked/mixfix" completions zsh | cmp - "$unpacked/completions/_mixfix"
