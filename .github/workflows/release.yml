# Publishes each package whose version on main is not yet on the registry. See docs/releasing.md.
name: Release

on:
  workflow_dispatch:

permissions:
  contents: read

concurrency: release

jobs:
  check:
    if: github.ref == 'refs/heads/main'
    uses: ./.github/workflows/ci.yml

  publish:
    needs: check
    runs-on: ubuntu-latest
    timeout-minutes: 20
    environment: npm
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm run build
      # Only this step, in which no dependency is installed, sees the token.
      - name: Publish
        run: |
          registry=$(npm config get registry)
          echo "${registry#*:}:_authToken=\${NODE_AUTH_TOKEN}" >> ~/.npmrc
          npx lerna publish from-package --yes
        env:
          NODE_AUTH_TOKEN: ${{ secrets.NPM_TOKEN }}
