#!/usr/bin/env bash
# Checks that all but the command line and the server compiles for WebAssembly. The toolchain comes from conda-forge.
set -euo pipefail
cd "$(dirname "$0")/.."

version=1.96.0
toolchain=$(tests/conda-install.sh rust "$version" rust-std-wasm32-unknown-unknown)
PATH=$toolchain/bin:$PATH cargo clippy --quiet --locked --lib --target wasm32-unknown-unknown --target-dir target/wasm -- --deny warnings
echo "The library compiles for wasm32-unknown-unknown."
