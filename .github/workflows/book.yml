name: book

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 1 * *"  # monthly, so that a book that no longer reruns is noticed
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm  # Debian, whose Chromium is an ordinary package
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run
        env:
          LINEFIELDS_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      - run: cp _build/linefields.pdf _build/html/
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  # What a reader gets who installs without the pinned versions. It fails if a value has drifted.
  newest-libraries:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v7
      - run: pip install .
      - run: >-
          linefields reproduce --out rerun bonded_shields single_loop loop_length
          shielded_busduct conductor_sag choosing your_line your_site

  publish:
    if: github.event_name == 'push'
    needs: check
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
