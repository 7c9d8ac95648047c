# yaml-language-server: $schema=docs/unknot.schema.json
version: 1

groups:
  main: .
  tools: [./bench/..., ./e2e/..., ./internal/release]
  drivers: [./internal/driver/cli, ./internal/driver/vet, ./analyzer/golangci]
  init: [./internal/config/starter, ./internal/config/convert, ./internal/config/draft]
  report: ./report/...
  analyzer: ./analyzer
  refactor: ./internal/refactor/...
  change: ./internal/change/...
  check: ./internal/check/...
  config: [./internal/config, ./internal/config/selector]
  callgraph: ./callgraph
  typecheck: ./internal/typecheck/...
  recursion: ./internal/recursion/...
  load: ./internal/load/...
  source: ./internal/source/...
  scc: ./scc/...
  basics: [./internal/atomicfile, ./internal/distinct, ./internal/text/...]

rules:
  - layers:
      - [main, tools]
      - drivers
      - [init, report, refactor]
      - analyzer
      - change
      - check
      - config
      - callgraph
      - typecheck
      - [recursion, load]
      - source
      - [scc, basics]
    exhaustive: true
    reason: "Data moves one way: source, load, graph, findings, report. A new package needs a place here."

  - allow: {from: scc, to: std}
    reason: The graph algorithms know nothing of Go code, and bring no dependency to a program that uses them.

  - forbid: {from: report, to: [check, config, typecheck, load, source, os/exec]}
    reason: A report shows a result. It reads neither the project nor the config.

  - forbid: {from: load, to: [go/types, golang.org/x/tools/go/ssa]}
    reason: check --fast needs only the headers of files, and works on code that does not compile.

  - protect: {packages: gopkg.in/yaml.v3, from: [./internal/config, ./e2e/libraries]}
    reason: Encodings, limits and error messages of YAML are dealt with once.

  - protect: {packages: github.com/urfave/cli/..., from: ./internal/driver/cli}
    reason: Every command can also be had as a function.

  - protect: {packages: github.com/fatih/color, from: ./internal/text/printer}
    reason: Text is made safe for the terminal where it is coloured.

  - protect: {packages: github.com/golangci/..., from: [./analyzer/golangci, tools]}
    reason: Only those who build the plugin need golangci-lint's API.

  - forbid: {from: [project, "!tools"], to: [net, net/http/...]}
    reason: unknot never uses the network; only the go command does.
