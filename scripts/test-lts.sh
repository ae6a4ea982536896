#!/usr/bin/env bash
# Runs `npm test`, or only the test files that are given, on the current Node LTS. It works on a copy, since SQLite's
# binary fits only one major of Node.
set -euo pipefail
cd "$(dirname "$0")/.."

lts=24

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/bin" "$work/strolch"

# Prints the folder of the first of these programs that is the LTS and has its headers, for SQLite to compile against.
first_fit() {
  for program; do
    "$program" --eval "
      const home = path.resolve(process.execPath, '../..');
      assert(parseInt(process.versions.node) === $lts && process.release.lts);
      fs.accessSync(path.join(home, 'include/node/node.h'));
      console.log(home);" 2>/dev/null && return
  done
  return 1
}
fail() { echo "$1" >&2 && exit 1; }

wanted="an LTS release of Node $lts with its headers"
if [[ -n ${STROLCH_NODE_BIN:-} ]]; then
  home=$(first_fit "$STROLCH_NODE_BIN/node") || fail "STROLCH_NODE_BIN is $STROLCH_NODE_BIN, which does not hold $wanted."
else
  IFS=: read -ra folders <<<"$PATH"
  folders+=("${NVM_DIR:-$HOME/.nvm}/versions/node/v$lts".*/bin {/opt/homebrew,/usr/local}"/opt/node@$lts/bin")
  if ! home=$(first_fit "${folders[@]/%//node}"); then
    command -v micromamba >/dev/null ||
      fail "This needs $wanted. Install one, with \`nvm install $lts\` for example, or set STROLCH_NODE_BIN to its bin folder."
    micromamba create -q -y -p "$work/node" --override-channels -c conda-forge "nodejs=$lts"
    home=$(first_fit "$work/node/bin/node") || fail "What conda-forge gave is not $wanted."
  fi
fi

git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$work/strolch"
if (($# > 0)); then
  # The build is the same for every Node.
  node scripts/build.js
  tar -c packages/*/dist | tar -x -C "$work/strolch"
fi
for name in STROLCH_CONFORMANCE STROLCH_POSTGRES_BIN; do
  if [[ -n ${!name:-} && ${!name} != /* ]]; then export "$name=$PWD/${!name}"; fi
done
cd "$work/strolch"

# Only Node changes, and npm stays. Neither the old Node's headers nor the checkout's tools may stand in for the new ones.
ln -s "$home/bin/node" "$work/bin/node"
export npm_config_nodedir=$home
PATH=$work/bin:$(tr : '\n' <<<"$PATH" | grep -v 'node_modules/\.bin$' | paste -sd: -)

echo "Testing on Node $(node --version)"
if (($# == 0)); then
  npm test
else
  # The one long install script is that of better-sqlite3 12, which the LTS never loads.
  npm ci --ignore-scripts --include=dev --prefer-offline --no-audit --no-fund
  npx mocha "$@"
fi
