# A cycle can be closed from any package, so both hooks check the whole project.
- id: unknot
  name: unknot
  description: Find dependency cycles, endless recursion and breaches of the architecture.
  entry: unknot check
  language: golang
  files: '(\.go|(^|/)(go\.(mod|work)|\.unknot(-baseline)?\.ya?ml))$'
  pass_filenames: false

- id: unknot-fast
  name: unknot (imports only)
  description: Run only the rules that need no types.
  entry: unknot check --fast
  language: golang
  files: '(\.go|(^|/)(go\.(mod|work)|\.unknot(-baseline)?\.ya?ml))$'
  pass_filenames: false
