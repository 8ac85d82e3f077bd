name: Release

on:
  push:
    tags: ["v*.*.*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/ci.yml

  bundle:
    runs-on: ubuntu-24.04
    container: rust:1.95.0-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: ./dev dist
      - uses: actions/upload-artifact@v4
        with:
          name: bundle
          path: dist/*.tar.gz*
          if-no-files-found: error

  # The registry trusts only this workflow's attestations. It runs release_prep.sh.
  release:
    needs: [test, bundle]
    uses: bazel-contrib/.github/.github/workflows/release_ruleset.yaml@v7.2.3
    permissions:
      attestations: write
      contents: write
      id-token: write
    with:
      bazel_test_command: "true" # The job `test` has run them.
      prerelease: false
      release_files: |
        rules_dslx-*.tar.gz
        bundle/*
      tag_name: ${{ github.ref_name }}

  publish:
    needs: release
    uses: ./.github/workflows/publish.yml
    permissions:
      attestations: write
      contents: write
      id-token: write
    with:
      tag_name: ${{ github.ref_name }}
    secrets:
      BCR_PUBLISH_TOKEN: ${{ secrets.BCR_PUBLISH_TOKEN }}
