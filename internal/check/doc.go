// Package check is the engine: it runs the rules on a project, and decides which
// of their findings are reported. Every driver goes through it.
//
// A check has these steps:
//
//   - settings.go finds the configs and their baselines.
//   - project.go opens the code without what the configs exclude.
//   - passes.go gives each config the code as it sees it, and holds it against that.
//   - run.go calls the rules of package rules.
//   - filter.go drops the findings that an ignore comment silences, and recorded.go
//     those that a baseline has. ledger.go says which baseline is for which finding.
//   - coverage.go says what the run has looked at in full. Only there may a comment
//     be called unused, or an entry of the baseline fixed.
//
// record.go writes a baseline. Package single makes one package look like a small
// project, for the drivers of the go/analysis API.
package check
