name: Publish to the Bazel Central Registry

on:
  workflow_call:
    inputs:
      tag_name:
        required: true
        type: string
    secrets:
      BCR_PUBLISH_TOKEN:
        required: true
  # To try again after a failure.
  workflow_dispatch:
    inputs:
      tag_name:
        description: The tag of a finished release
        required: true
        type: string

jobs:
  metadata:
    runs-on: ubuntu-24.04
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v4
      - run: .github/workflows/check_registry_metadata.sh

  publish:
    needs: metadata
    uses: bazel-contrib/publish-to-bcr/.github/workflows/publish.yaml@v1.0.0
    permissions:
      attestations: write
      contents: write
      id-token: write
    with:
      attest: true
      registry_fork: ${{ github.repository_owner }}/bazel-central-registry
      tag_name: ${{ inputs.tag_name }}
    secrets:
      publish_token: ${{ secrets.BCR_PUBLISH_TOKEN }}
