name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    container:
      # Debian 12, which ./dev sets up by itself. Bubblewrap and Bazel's sandbox need the privilege.
      image: rust:1.95.0-bookworm
      options: --privileged --init
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v4
        with:
          # For the steps `conformance` and `upstream`. `target` is ignored, so no linter sees them.
          repository: google/xls
          ref: dd8e4023ffd993e542bb8a397aa60a0f29583cf7
          path: target/xls
      - run: echo "XLS_CHECKOUT=$GITHUB_WORKSPACE/target/xls" >>"$GITHUB_ENV"
      - run: rustup component add clippy rustfmt
      - run: bash .ci/run

  # The job above has Debian's Bazel 7 and no registry. These have Bazel's own releases.
  bazel:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        version: [7.x, 8.x, 9.x]
    container:
      image: rust:1.95.0-bookworm
      options: --privileged --init
    env:
      CARGO_INCREMENTAL: 0
      USE_BAZEL_VERSION: ${{ matrix.version }}
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: apt-get update && apt-get install --yes --no-install-recommends npm
      - run: npm install --global @bazel/bazelisk
      - run: ./dev test bazel
