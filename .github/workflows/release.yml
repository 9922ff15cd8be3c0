# On a tag, builds an archive and a wheel for each system and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  build:
    strategy:
      matrix:
        include:
          # Zig links against an old glibc, so that the files run on older distributions too.
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu, flags: --zig --compatibility manylinux2014 }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, flags: --zig --compatibility manylinux2014 }
          - { os: windows-2025, target: x86_64-pc-windows-msvc }
          # One file serves Apple silicon and Intel, so no Intel runner is needed.
          - { os: macos-15, target: universal2-apple-darwin }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup toolchain install --profile minimal --no-self-update "$RUSTUP_TOOLCHAIN"
      - if: runner.os == 'macOS'
        run: rustup target add x86_64-apple-darwin
      - run: pip install 'maturin[zig]>=1.9,<2'
      - run: maturin build --release --target ${{ matrix.target }} --out dist ${{ matrix.flags }}
      - run: python .ci/try_wheel.py dist/*.whl
      - name: Make the archive
        env:
          TARGET: ${{ matrix.target }}
        run: |
          name="lamb-$GITHUB_REF_NAME-$TARGET"
          python -m zipfile --extract dist/*.whl unpacked
          mkdir "$name"
          cp -R unpacked/*.data/scripts/* README.md LICENSE-* docs examples "$name"
          chmod +x "$name"/*lamb*
          if [ "$RUNNER_OS" = Windows ]; then
            python -m zipfile --create "dist/$name.zip" "$name"
          else
            tar -czf "dist/$name.tar.gz" "$name"
          fi
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist

  extension:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: npm ci --ignore-scripts && npm run package
        working-directory: tools/editors/vscode
      - uses: actions/upload-artifact@v7
        with:
          name: extension
          path: tools/editors/vscode/lamb.vsix

  draft:
    needs: [build, extension]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" --title "lamb $GITHUB_REF_NAME" --notes "$NOTES" dist/*
        env:
          NOTES: >-
            Download the wheel for your system, and run `pipx install FILE.whl`. The files are not signed, so macOS
            quarantines the programs in an archive, and Windows' Smart App Control may block those of either kind.
            See `docs/systems.md`.
          GH_TOKEN: ${{ github.token }}
