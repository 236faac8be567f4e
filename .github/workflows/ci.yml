name: CI

on:
  pull_request:
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read

env:
  # scripts/get-tool names the same version.
  DENO_VERSION: 2.9.6

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7.0.1
      - uses: denoland/setup-deno@v2.0.5
        with:
          deno-version: ${{ env.DENO_VERSION }}
      # The tests of owners and mounts need root.
      - run: sudo env "PATH=$PATH" CI=true bash .ci/run

  # bash 3.2 is /bin/sh there. The tests' own scripts need GNU's tools.
  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v7.0.1
      - uses: denoland/setup-deno@v2.0.5
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - run: brew install bash coreutils gawk
      - run: deno task compile
      - run: >-
          deno test -A --no-check --parallel tests/typescript tests/serve
          tests/*/{tags,blocks,includes,output,folder,records,workers,watch,signals}_test.ts
        env:
          # A test that needs Linux, root or a missing interpreter is skipped, and its name says why.
          CI: ""
          TEST_TOOLS: /opt/homebrew/opt/coreutils/libexec/gnubin:/opt/homebrew/opt/gawk/libexec/gnubin:/opt/homebrew/bin

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [test, macos]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
      id-token: write
    steps:
      - uses: actions/checkout@v7.0.1
      - uses: denoland/setup-deno@v2.0.5
        with:
          deno-version: ${{ env.DENO_VERSION }}
      - run: deno task release --tag "$GITHUB_REF_NAME"
      - run: gh release create "$GITHUB_REF_NAME" --generate-notes dist/release/*
        env:
          GH_TOKEN: ${{ github.token }}
      # The build adds the sums of JSR's packages to deno.lock, if they are not there yet.
      - run: deno publish --allow-dirty
