rules:
  - layers: [./web/..., ./psot]
