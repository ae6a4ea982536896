#!/usr/bin/env bash
# Runs `npm test` on the current Node LTS. It works on a copy, since SQLite's binary fits only one major of Node.
set -euo pipefail
cd "$(dirname "$0")/.."

lts=24

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# As root, the tests run PostgreSQL as another user, who must reach its binaries.
chmod a+rx "$work"
mkdir "$work/node" "$work/strolch"

echo '{ "allowScripts": { "node": true } }' >"$work/node/package.json"
(cd "$work/node" && npm install --prefix . --no-audit --no-fund "node@$lts")

git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$work/strolch"
if [[ -n ${STROLCH_CONFORMANCE:-} && $STROLCH_CONFORMANCE != /* ]]; then STROLCH_CONFORMANCE=$PWD/$STROLCH_CONFORMANCE; fi
cd "$work/strolch"

# Neither this Node's headers nor the checkout's tools may stand in for the new ones.
headers=$(find "$work/node" -path '*/include/node/node.h')
export npm_config_nodedir=${headers%/include/node/node.h}
PATH=$npm_config_nodedir/bin:$(tr : '\n' <<<"$PATH" | grep -v 'node_modules/\.bin$' | paste -sd: -)

node --eval "
  assert.equal(parseInt(process.versions.node), $lts);
  assert.ok(process.release.lts, process.version + ' is not an LTS release.');
  console.log('Testing on Node', process.version);"
npm test
