# Tests your codec with sigcodec. Copy this file to .github/workflows/sigcodec.yml, and set the
# three values under `env`.
#
# Before the first push, record what your codec does today, and commit both results:
#
#   sigcodec check --against "$ADAPTER" --write-baseline sigcodec/baseline.txt
#   sigcodec check --against "$ADAPTER" --snapshots sigcodec/snapshots --update
name: sigcodec

on:
  push:
  pull_request:
  schedule:
    - cron: "23 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  # The command that builds your adapter, and the command that starts it.
  BUILD: make adapter
  ADAPTER: ./adapter
  # The folder that holds sigcodec's source at the release that you test with, such as a submodule.
  SIGCODEC: vendor/sigcodec

jobs:
  gate:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - uses: Swatinem/rust-cache@v2
        with:
          workspaces: ${{ env.SIGCODEC }}
      - run: cargo install --locked --path "$SIGCODEC/cli"
      - run: sh -c "$BUILD"
      - name: Conformance
        run: >-
          sigcodec check --against "$ADAPTER" --baseline sigcodec/baseline.txt
          --junit conformance.xml --html conformance.html
      - name: Snapshots
        if: ${{ !cancelled() }}
        run: sigcodec check --against "$ADAPTER" --snapshots sigcodec/snapshots --html snapshots.html
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: gate
          path: |
            conformance.*
            snapshots.html

  nightly:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 120
    # Two runs at once would each save a corpus that lacks the other's inputs.
    concurrency: sigcodec-nightly
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - uses: Swatinem/rust-cache@v2
        with:
          workspaces: ${{ env.SIGCODEC }}
      - run: cargo install --locked --path "$SIGCODEC/cli"
      - run: sh -c "$BUILD"
      # A cache entry never changes, so each run restores the latest and saves a new one.
      - uses: actions/cache/restore@v4
        with:
          path: corpus
          key: sigcodec-corpus-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: sigcodec-corpus-
      - name: Random cases
        run: >-
          sigcodec check --against "$ADAPTER" --baseline sigcodec/baseline.txt
          --seed random --cases 500 --save found --html random.html
      - name: Mutated messages
        if: ${{ !cancelled() }}
        run: >-
          sigcodec check --against "$ADAPTER" --baseline sigcodec/baseline.txt
          --seed random --fuzz 1800 --corpus corpus --save found --html fuzz.html
      - if: ${{ !cancelled() }}
        uses: actions/cache/save@v4
        with:
          path: corpus
          key: sigcodec-corpus-${{ github.run_id }}-${{ github.run_attempt }}
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: nightly
          path: |
            random.html
            fuzz.html
            found
