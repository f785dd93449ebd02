# This workflow has not been run yet. So far the tests have run only on Linux and with no network,
# so a first failure elsewhere may be the fault of a test.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  everything:
    name: Lint, types and all tests, as root
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Let Bazel use linux-sandbox
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: sudo env "PATH=$PATH" .ci/run

  test:
    name: npm test (${{ matrix.os }}, Node ${{ matrix.node }})
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      PYLAUNCH_TEST_PYTHONS: ${{ github.workspace }}/../pythons
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/setup-python@v6
        with:
          python-version: '3.12'
      - run: python3 -m pip install cffi cryptography numpy packaging scipy
      - run: .ci/install-pytest
      - run: npm ci
      # With CI set, a test that needs root or a Linux tool would fail, and not be skipped.
      - run: env -u CI npm test

  bazel:
    name: npm run test:bazel (${{ matrix.os }}, Bazel ${{ matrix.bazel }})
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15]
        bazel: [7.x, 8.x, 9.x]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      # The runners' `bazel` is Bazelisk, which prefers this to .bazelversion.
      USE_BAZEL_VERSION: ${{ matrix.bazel }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - uses: actions/setup-python@v6
        with:
          python-version: '3.12'
      - run: python3 -m pip install pytest pytest-xdist
      - name: Let Bazel use linux-sandbox
        if: runner.os == 'Linux'
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - name: Keep the default registry in tests that add their own
        run: echo 'common --registry=https://bcr.bazel.build' >>~/.bazelrc
      - run: npm ci
      - run: env -u CI npm run test:bazel
