# yaml-language-server: $schema=docs/unknot.schema.json
version: 1

groups:
  main: .
  tools: [./bench/..., ./e2e/..., ./internal/release]
  cli: ./internal/cli
  vet: ./internal/vet
  plugin: ./analyzer/golangci
  init: [./internal/starter, ./internal/convert, ./internal/draft]
  report: [./report, ./internal/outline]
  analyzer: ./analyzer
  config: [./internal/config, ./internal/selector, ./internal/baseline, ./internal/ignore, ./internal/unit]
  callgraph: ./callgraph
  code: [./internal/typed, ./internal/calls, ./internal/recursion, ./internal/depth, ./internal/symbols]
  headers: [./internal/project, ./internal/header, ./internal/builds]
  scc: ./scc/...
  basics: [./internal/atomicfile, ./internal/cache, ./internal/spell, ./internal/terminal, ./internal/textfile]

rules:
  - layers:
      - [main, tools]
      - [cli, vet, plugin]
      - [init, report]
      - analyzer
      - config
      - callgraph
      - code
      - headers
      - [scc, basics]
    exhaustive: true
    reason: "Data moves one way: load, graph, findings, report. A new package needs a place here."

  - allow: {from: scc, to: std}
    reason: The graph algorithms know nothing of Go code, and bring no dependency to a program that uses them.

  - forbid: {from: report, to: [config, code, headers, os/exec]}
    reason: A report shows a result. It reads neither the project nor the config.

  - forbid: {from: headers, to: [go/types, golang.org/x/tools/go/ssa]}
    reason: check --fast needs only the headers of files, and works on code that does not compile.

  - protect: {packages: gopkg.in/yaml.v3, from: ./internal/config}
    reason: Encodings, limits and error messages of YAML are dealt with once.

  - protect: {packages: github.com/urfave/cli/..., from: cli}
    reason: Every command can also be had as a function.

  - protect: {packages: github.com/fatih/color, from: report}
    reason: Text is made safe for the terminal where it is coloured.

  - protect: {packages: github.com/golangci/..., from: [plugin, tools]}
    reason: Only those who build the plugin need golangci-lint's API.

  - forbid: {from: [project, "!tools"], to: [net, net/http/...]}
    reason: unknot never uses the network; only the go command does.
