# A cycle can be closed from any package, so both hooks check the whole project.
# They always run, as pre-commit shows no hook the files that a commit deletes.
- id: unknot
  name: unknot
  description: Find dependency cycles, endless recursion and breaches of the architecture.
  entry: unknot check
  language: golang
  always_run: true
  pass_filenames: false

- id: unknot-fast
  name: unknot (imports only)
  description: Run only the rules that need no types.
  entry: unknot check --fast
  language: golang
  always_run: true
  pass_filenames: false
