name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  program:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-latest, rust: stable }
          - { runner: macos-latest, rust: stable }
          - { runner: windows-latest, rust: stable }
          # The rust-version of Cargo.toml.
          - { runner: ubuntu-latest, rust: "1.91" }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: dtolnay/rust-toolchain@master
        with:
          toolchain: ${{ matrix.rust }}
      - uses: Swatinem/rust-cache@v2
      - run: cargo test --locked --no-fail-fast
      - run: cargo test --locked --test git

  everything:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # The suites install their compilers and editors from Debian 12 and conda-forge.
    container:
      image: mambaorg/micromamba:debian12
      options: --user root
    steps:
      - name: Install what the suites start from
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends build-essential ca-certificates curl git python3-pip python3-venv
          git config --global --add safe.directory '*'
      - uses: actions/checkout@v5
        with:
          # tests/install.sh installs from the repository's own URL, and cargo cannot fetch from a shallow one.
          fetch-depth: 0
          persist-credentials: false
      - uses: dtolnay/rust-toolchain@master
        with:
          toolchain: "1.95"
          components: clippy, rustfmt
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - run: .ci/run
