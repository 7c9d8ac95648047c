package analyzer

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/project"
)

// Options say what [Check] looks at.
type Options struct {
	Dir      string   // the working directory; empty for the current one
	Patterns []string // the packages whose findings are wanted; none for all
	Tags     []string // the build tags of the host's build
	Config   string   // the config file; empty to look for one
	Fast     bool     // run only the rules that need no types

	Calls    string            // as in [callgraph.Config]
	NoCache  bool              // neither read nor write the cache
	Progress func(step string) // if set, told what slow work is under way
}

// A run is one check of one project.
type run struct {
	project *project.Project
	imports *callgraph.Graph // of every build and of tests; node i is package i
	skipped []callgraph.Skip
}

// Check runs the rules on a project.
func Check(ctx context.Context, opts Options) (*Result, error) {
	code, err := callgraph.Open(ctx, callgraph.Config{
		Dir: opts.Dir, Patterns: opts.Patterns, Tags: opts.Tags,
		Calls: opts.Calls, NoCache: opts.NoCache, Progress: opts.Progress,
	})
	if err != nil {
		return nil, err
	}
	r := &run{project: (*project.Project)(code), imports: code.Imports()}
	r.skipped = slices.Clone(r.imports.Skipped)
	result := &Result{}
	for _, rule := range registry {
		if rule.NeedsTypes && opts.Fast {
			continue
		}
		findings, err := rule.find(ctx, r)
		if err != nil {
			return nil, err
		}
		for _, f := range findings {
			sum := sha256.Sum256([]byte(rule.ID + "\n" + strings.Join(f.Nodes, "\n")))
			f.Rule, f.Severity, f.Fingerprint = rule.ID, SeverityError, hex.EncodeToString(sum[:16])
			result.Findings = append(result.Findings, f)
		}
	}
	slices.SortStableFunc(result.Findings, func(a, b Finding) int {
		return cmp.Or(a.Compare(b.Position), strings.Compare(a.Rule, b.Rule))
	})
	for _, pkg := range r.project.Packages() {
		if pkg.InScope {
			result.Packages++
		}
	}
	result.Skipped = r.skipped
	return result, nil
}
