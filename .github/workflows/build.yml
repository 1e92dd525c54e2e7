name: Test and build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-22.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: packaging/constraints.txt

      - name: Install a virtual screen, a pointer and fonts
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends xvfb xdotool fonts-noto-core fonts-wqy-microhei \
            libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxcb-xkb1 libxkbcommon-x11-0
      - name: Lint
        if: runner.os == 'Linux'
        run: python packaging/launch.py --lint
      - name: Test
        run: python packaging/launch.py --test

      - name: Build the bundle
        if: runner.os != 'Windows'
        run: python packaging/make_bundle.py
      - name: Build the installer
        if: runner.os == 'Windows'
        run: |
          choco install nsis --yes --no-progress
          python packaging/make_installer.py
      - name: Install it, and run its self-test
        if: runner.os == 'Windows'
        run: |
          Start-Process (Get-Item dist/fmdesk-*-setup.exe).FullName -ArgumentList /S -Wait
          & "$env:LOCALAPPDATA/Programs/fmdesk/fmdesk.exe" self-test

      - uses: actions/upload-artifact@v4
        with:
          name: fmdesk-${{ runner.os }}
          path: |
            dist/fmdesk-*-setup.exe
            dist/fmdesk-*.zip
            dist/fmdesk-*.tar.gz
          if-no-files-found: error
