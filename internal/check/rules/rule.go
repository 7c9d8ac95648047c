package rules

import (
	"context"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/internal/config"
)

// A Rule is one kind of finding, with the code that looks for it.
//
// The engine calls each of Imports, Project and Package that is set once for
// each entry of the rule's kind. A rule that is always on gets one call, with an
// empty entry. The engine gives the findings their id, name, reason and severity,
// and applies ignore comments and the baseline.
type Rule struct {
	ID         string
	Summary    string // one sentence
	Doc        string // Markdown: what is reported, why, and what to do
	Always     bool   // on without a config
	NeedsTypes bool   // whatever its entry says

	// FollowsDependencies is set if a full check finds more, by way of dependencies.
	FollowsDependencies bool

	// Imports judges the imports of the packages that the graph marks as sources.
	// Every driver runs it, and so does a fast check.
	Imports func(*ImportGraph, *config.Rule) []Finding

	// Project judges the whole project. If the rule or the entry needs types, a
	// fast check leaves it out.
	Project func(context.Context, *Pass, *config.Rule) ([]Finding, error)

	// Package takes the place of Project under a driver that has one package at a
	// time, in [Code.Single]. Facts are those that it passes between packages.
	Package func(*Pass, *config.Rule) ([]Finding, error)
	Facts   []analysis.Fact

	// Review is called once for a config, after all of the above. No comment or
	// baseline hides its findings. A driver that has one package at a time leaves it out.
	Review func(context.Context, *Pass) ([]Finding, error)
}

var table []*Rule

// register adds a rule, keeping those that are always on first.
func register(r Rule) {
	if r.Imports != nil && r.Project == nil { // an entry may say "injected: true"
		r.Project = findInjected
		r.Package = findInjectedInPackage
	}
	table = append(table, &r)
	slices.SortFunc(table, func(a, b *Rule) int {
		switch {
		case a.Always == b.Always:
			return strings.Compare(a.ID, b.ID)
		case a.Always:
			return -1
		}
		return 1
	})
}

// All returns every rule. The list must not be changed.
func All() []*Rule { return table }

// Of returns the rule with an id. It is empty if there is none.
func Of[ID ~string](id ID) *Rule {
	if i := slices.IndexFunc(table, func(r *Rule) bool { return r.ID == string(id) }); i >= 0 {
		return table[i]
	}
	return &Rule{}
}

// JudgesOnePackage reports whether a driver that has one package at a time runs the rule.
func (r *Rule) JudgesOnePackage() bool { return r.Imports != nil || r.Package != nil }
