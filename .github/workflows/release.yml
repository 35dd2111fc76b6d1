name: Release

# A tag makes a draft release. A run by hand only builds the packages.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  packages:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { platform: darwin-x64, runner: macos-15-intel, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, runner: macos-15, target: aarch64-apple-darwin }
          - { platform: win32-x64, runner: windows-2025, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    env:
      PLATFORM: ${{ matrix.platform }}
      MIXFIX: ${{ github.workspace }}/program/mixfix${{ matrix.platform == 'win32-x64' && '.exe' || '' }}
      # Otherwise the program needs the Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          # On Linux it builds against glibc 2.17, so the program runs on old systems too.
          manylinux: "2014"
          args: --release --out wheels
      - name: Make the archive
        run: |
          mkdir dist
          cp wheels/*.whl dist
          python .github/scripts/archive.py dist/*.whl "$PLATFORM" program
          tests/packages/main-job.sh "$MIXFIX"
      - name: Install the wheel and run it
        run: |
          python -m pip install --no-index dist/*.whl
          tests/packages/main-job.sh mixfix
      - name: Compare the versions with the tag
        if: github.ref_type == 'tag'
        run: |
          test "$("$MIXFIX" --version)" = "mixfix ${GITHUB_REF_NAME#v}"
          test "$(node --print 'require("./editors/vscode/package.json").version')" = "${GITHUB_REF_NAME#v}"
      - name: Build the extension
        working-directory: editors/vscode
        run: |
          npm ci --no-audit --no-fund
          picture=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/raw/$GITHUB_SHA/docs/images/hover.png
          npm run package -- --target "$PLATFORM" --picture-url "$picture"
          version=$(node --print 'require("./package.json").version')
          mv mixfix.vsix "../../dist/mixfix-$version-$PLATFORM.vsix"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist
          if-no-files-found: error

  draft:
    if: github.event_name == 'push'
    needs: packages
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - name: Make a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum mixfix-* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes mixfix-* SHA256SUMS
