name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-24.04 # The pinned Python tools have not been run on a later image's Python.
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # The upgrade test deploys the previous release.
          persist-credentials: false
      - run: bash .ci/run
