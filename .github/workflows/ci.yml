name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 45
    steps:
      # Without git the checkout is a plain archive, and the lint needs the list of files.
      - run: apt-get update && apt-get install --yes --no-install-recommends git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run

  # The newest compiler and libraries, so that a change in one of them shows here first.
  current-libraries:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    defaults:
      run:
        shell: bash -el {0}
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-file: scripts/environment.yml
      - run: cmake --preset release
      - run: cmake --build build --parallel "$(nproc)"
      - run: ctest --preset release --parallel "$(nproc)"
      - run: pip install --no-build-isolation .
      - run: ghostcell run cylinder-small --set time.end=1
        working-directory: ${{ runner.temp }}
