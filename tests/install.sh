#!/usr/bin/env bash
# Install the committed code as a wheel and from git, and run the README's example with
# each from outside the checkout.
set -euo pipefail
checkout=$(git rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv venv
git clone -q "$checkout" source
venv/bin/pip wheel -q --no-deps -w wheels ./source
for package in "$(ls wheels/*.whl)[plot]" "git+file://$checkout"; do
    venv/bin/pip install -q "$package"
    MPLBACKEND=agg venv/bin/python -m doctest -o NORMALIZE_WHITESPACE source/README.md
    venv/bin/pip uninstall -q -y functional-depth
done
echo "The README's example runs from a wheel and from git."
