name: test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    defaults:
      run:
        shell: bash
    steps:
      - name: Keep line ends as they are
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: denoland/setup-deno@v2
        with:
          deno-version: 2.9.6
      - uses: mamba-org/setup-micromamba@v2
        if: runner.os != 'Windows'
        with:
          init-shell: none

      - name: Test on Linux
        if: runner.os == 'Linux'
        run: |
          mkdir -p .tools/bin
          sudo sh -c '. tests/tools.sh && get_debian_tools'
          .ci/run
      - name: Test on a mount that ignores case
        if: runner.os == 'Linux'
        run: deno task casefold

      - name: Test on macOS
        if: runner.os == 'macOS'
        env:
          WT_TEST_BASH3: /bin/bash
          # A tool that conda-forge lacks for macOS then skips its tests, and does not fail the run.
          CI: "false"
        run: |
          brew install fish elvish tmux shellcheck
          sh tests/run.sh

      - name: Test on Windows
        if: runner.os == 'Windows'
        run: |
          deno check cli.ts mod.ts
          deno test -A --no-check tests/platforms/portable_test.ts
