version: 1
groups:
  web: ./web/...
  store: ./store/...
  domain: ./domain/...
rules:
  - layers: [web, store, domain]
    exhaustive: true
    in: [./..., "!./helper/...", "!./feature/..."]
  - forbid: {from: domain, to: example.org/lib/socket}
    transitive: true
    reason: The domain opens no connection.
  - protect: {packages: ./store/secret, from: store}
    tests: true
  - allow: {from: store, to: domain}
    name: lean-store
  - independent: ./feature/*
exclude: ./generated/...
