name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      # This image has conda, and a PostgreSQL that is too old for the tests.
      - name: Install PostgreSQL
        run: sudo "$CONDA/bin/conda" create -q -y -p /opt/postgresql-17 --override-channels -c conda-forge postgresql=17
      # The LTS stays on PATH behind Node 20, where scripts/test-lts.sh finds it.
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: bash .ci/run
        env:
          CI: 'true'
          # Empty: the conformance data is not in the repository, so its tests say that they are skipped.
          STROLCH_CONFORMANCE: ''
