groups:
  web: ./web/...
  domain: ./post

rules:
  - layers: [web, domain]
    reason: Posts know nothing of pages.
