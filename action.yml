name: unknot
description: Check Go code for dependency cycles and breaches of its architecture, and sum up what a change does to it.

inputs:
  working-directory:
    description: The folder to check, from the top of the repository.
    default: .
  since:
    description: The revision to compare with in the job summary. By default the base of a pull request. If it is empty, the summary has only the findings.
    default: ${{ github.event.pull_request.base.sha }}
  only-new:
    description: With true, report only the findings that `since` lacks.
    default: "false"
  level:
    description: What a node of the comparison is, as for `unknot diff --level`.
    default: package
  args:
    description: More arguments for `unknot check`, split at white space and not otherwise read by a shell.
    default: ""

runs:
  using: composite
  steps:
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/action.sh"
      env:
        UNKNOT_DIR: ${{ inputs.working-directory }}
        UNKNOT_SINCE: ${{ inputs.since }}
        UNKNOT_ONLY_NEW: ${{ inputs.only-new }}
        UNKNOT_LEVEL: ${{ inputs.level }}
        UNKNOT_ARGS: ${{ inputs.args }}
