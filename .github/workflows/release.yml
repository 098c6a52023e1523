name: Release

# A tag such as v0.2.0 builds the command and the Python package, and attaches them to a release.
on:
  push:
    tags: ["v[0-9]*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  version:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: The tag is the version of the crates and of the Python package
        run: |
          for manifest in Cargo.toml python/Cargo.toml; do
            grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" "$manifest"
          done

  build:
    needs: version
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    strategy:
      matrix:
        include:
          # With musl the command runs on any Linux, however old its C library.
          - { runner: ubuntu-latest, target: x86_64-unknown-linux-musl }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-musl }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-latest, target: aarch64-apple-darwin }
          - { runner: windows-latest, target: x86_64-pc-windows-msvc }
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup default 1.95.0 && rustup target add "$TARGET"
      - name: Build, try and pack the command
        run: |
          name=sigcodec-$GITHUB_REF_NAME-$TARGET
          cargo install --locked --no-track --path cli --target "$TARGET" --root "$name"
          "$name/bin/sigcodec" check --variant camel1
          cp README.md LICENSE-* "$name"
          mkdir dist
          if [[ $RUNNER_OS == Windows ]]; then
            7z a "dist/$name.zip" "$name"
          else
            tar -czf "dist/$name.tar.gz" "$name"
          fi
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          maturin-version: v1.17.3
          manylinux: "2014"
          args: --release --locked --manifest-path python/Cargo.toml --out wheels
      - name: Test the wheel
        run: |
          python -m pip install --constraint .ci/requirements.txt pytest wheels/*.whl
          pytest python/tests
          cp wheels/*.whl dist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - run: pipx run maturin==1.17.3 sdist --manifest-path python/Cargo.toml --out dist
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: sha256sum -- * >SHA256SUMS
        working-directory: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
