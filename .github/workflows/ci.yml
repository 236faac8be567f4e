name: CI

on:
  pull_request:
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.x
      # The tests of owners and mounts need root.
      - run: sudo env "PATH=$PATH" CI=true bash .ci/run

  # bash 3.2 is /bin/sh there. The tests' own scripts need GNU's tools.
  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.x
      - run: brew install bash coreutils
      - run: deno task compile
      - run: deno test -A --no-check --parallel tests/{tags,blocks,includes,output,folder,watch,signals}_test.ts
        env:
          CI: ""
          TEST_TOOLS: /opt/homebrew/opt/coreutils/libexec/gnubin:/opt/homebrew/bin

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: write
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.x
      - run: deno task release --tag "$GITHUB_REF_NAME"
      - run: gh release create "$GITHUB_REF_NAME" --generate-notes dist/release/*
        env:
          GH_TOKEN: ${{ github.token }}
      - run: deno publish
