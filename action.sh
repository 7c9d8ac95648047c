#!/usr/bin/env bash
# The one step of the GitHub Action. action.yml passes its inputs as variables.
set -euo pipefail

# The job's own Go settings are for the project under check, not for this build.
unknot="$RUNNER_TEMP/unknot$(GOOS='' go env GOEXE)"
GOWORK=off GOFLAGS='' GOOS='' GOARCH='' go -C "$GITHUB_ACTION_PATH" build -buildvcs=false -o "$unknot" .

check=(check -C "$UNKNOT_DIR" --format github --report "markdown:$RUNNER_TEMP/unknot-check.md")
case $UNKNOT_ONLY_NEW in
  true) [ -z "$UNKNOT_SINCE" ] || check+=("--since=$UNKNOT_SINCE") ;;
  false) ;;
  *) echo '::error::the input only-new takes true or false'; exit 2 ;;
esac
set -f # the arguments are split, and a * in them stays a *
# shellcheck disable=SC2206
check+=($UNKNOT_ARGS)

status=0
: >"$RUNNER_TEMP/unknot-check.md"
"$unknot" "${check[@]}" || status=$?

# The summary is written whatever the check has found.
if [ -n "$UNKNOT_SINCE" ]; then
  "$unknot" diff -C "$UNKNOT_DIR" "--since=$UNKNOT_SINCE" "--level=$UNKNOT_LEVEL" --format markdown >>"$GITHUB_STEP_SUMMARY" ||
    status=$((status > 0 ? status : $?))
  echo >>"$GITHUB_STEP_SUMMARY"
fi
cat "$RUNNER_TEMP/unknot-check.md" >>"$GITHUB_STEP_SUMMARY"
exit "$status"
