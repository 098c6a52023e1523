name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      seconds:
        description: Seconds for each fuzz target
      cases:
        description: Cases for each operation and property
      seed:
        description: Seed of the check, to repeat a run

permissions:
  contents: read

# Two runs at once would each save a corpus that lacks the other's finds.
concurrency: nightly

jobs:
  nightly:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    env:
      FUZZ_SECONDS: ${{ inputs.seconds }}
      CHECK_CASES: ${{ inputs.cases }}
      CHECK_SEED: ${{ inputs.seed }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95.0
      - run: cargo install --locked cargo-fuzz@0.13.2
      # A cache entry never changes, so each run saves a new one and restores the latest.
      - uses: actions/cache/restore@v4
        with:
          path: fuzz/corpus
          key: fuzz-corpus-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: fuzz-corpus-
      - run: .ci/nightly
      - if: always()
        uses: actions/cache/save@v4
        with:
          path: fuzz/corpus
          key: fuzz-corpus-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: crashes-and-reports
          path: target/nightly
