package check

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
)

// skipped returns each thing that the run had to leave out, once.
func (r *run) skipped() []callgraph.Skip {
	var all []callgraph.Skip
	for _, code := range r.codes {
		code.Imports.Weigh(nil) // adds the files that are lost by now
		all = slices.Concat(all, code.ImportSkips, code.Imports.Skipped, code.TypeSkips)
	}
	return distinct.Of(all)
}

// needsTypes reports whether a rule, as some configs have it, needs types for any
// part of its work.
func needsTypes(passes []*rules.Pass, rule *rules.Rule) bool {
	return rule.NeedsTypes || slices.ContainsFunc(passes, func(p *rules.Pass) bool { return slices.ContainsFunc(entriesOf(p, rule), usesTypes) })
}

// ran reports whether a rule has looked at all that it covers on a line of a file in scope.
func (r *run) ran(id string, at callgraph.Position) bool {
	path := at.File
	rule := rules.Of(id)
	passes := slices.DeleteFunc(slices.Clone(r.passes), func(p *rules.Pass) bool {
		return !r.policy.Holds(p.Config, filepath.Dir(path)) || len(entriesOf(p, rule)) == 0
	})
	leavesProject := func(p *rules.Pass) bool { return slices.ContainsFunc(entriesOf(p, rule), p.LeavesProject) }
	single := r.main.Single
	switch {
	case r.policy.settings.Config != "" && len(passes) == 0:
		return false // the comment may be meant for the project's usual config
	case single != nil && (!rule.JudgesOnePackage() || slices.ContainsFunc(passes, leavesProject)):
		return false // only the whole project has the other builds of a dependency
	case r.main.Fast && rule.FollowsDependencies && r.leadsToDependency(at):
		return false
	case !needsTypes(passes, rule):
		return r.sawImports()
	}
	f, ok := r.main.File(path)
	if !ok || f.Kind != load.Source {
		return false
	}
	if single != nil {
		return single.Compiled[path] != nil
	}
	host := r.main.Project.HostOf(r.main.PackageIn(filepath.Dir(path)).Module)
	return host.Holds(f.Constraint) && r.sawTypes(passes, rule)
}

// leadsToDependency reports whether an import on a line reaches a package that is
// neither the project's nor standard.
func (r *run) leadsToDependency(line callgraph.Position) bool {
	g := r.main.Imports
	var starts []int32
	for _, e := range g.Edges {
		if slices.ContainsFunc(e.Sites, func(s callgraph.Site) bool { return s.Line == line.Line && s.File == line.File }) {
			starts = append(starts, int32(e.To))
		}
	}
	for node, isReached := range rules.Reached(g.Compact(), starts...) {
		if isReached && g.Nodes[node].Origin == callgraph.OriginExternal {
			return true
		}
	}
	return false
}

// sawImports reports whether every import is known.
func (r *run) sawImports() bool {
	return !slices.ContainsFunc(r.codes, func(c *rules.Code) bool { return len(c.ImportSkips) > 0 }) && len(r.main.Project.Files().Lost()) == 0
}

// sawTypes reports whether a rule that needs types had all that it needs. Those
// of a config follow calls across packages, as well as the default finds them.
func (r *run) sawTypes(passes []*rules.Pass, rule *rules.Rule) bool {
	lacksTypes := slices.ContainsFunc(r.codes, func(c *rules.Code) bool { return c.Fast || len(c.TypeSkips) > 0 })
	followsAllCalls := r.isWhole(passes) && cmp.Or(r.main.Project.Options().Calls, "vta") == "vta"
	return r.sawImports() && !lacksTypes && (rule.Always || followsAllCalls)
}

// isWhole reports whether all that some configs are about is in scope.
func (r *run) isWhole(passes []*rules.Pass) bool {
	if len(passes) == 0 {
		return r.main.IsWhole
	}
	return !slices.ContainsFunc(passes, func(p *rules.Pass) bool { return !p.IsWhole })
}

// SawEntry implements [baseline.Coverage].
func (l *ledger) SawEntry(e baseline.Entry) bool {
	rule := rules.Of(e.Rule)
	if !l.run.sawImports() || (e.Rule == rules.Ignore || needsTypes(l.passes, rule)) && !l.run.sawTypes(l.passes, rule) {
		return false
	}
	judges := func(p *rules.Pass) bool { return p.Judges(p.Project.Package(e.From)) }
	return l.run.isWhole(l.passes) || slices.ContainsFunc(l.passes, judges) && e.Rule != rules.Ignore
}

// SawCycle implements [baseline.Coverage].
func (l *ledger) SawCycle(c baseline.Cycle) bool {
	leavesProject := func(e baseline.Edge) bool {
		pkg := l.run.main.Project.Package(e.To)
		return pkg != nil && !pkg.Own
	}
	mayBeUnseen := l.run.main.Fast && rules.Of(c.Rule).FollowsDependencies && slices.ContainsFunc(c.Edges, leavesProject)
	if mayBeUnseen || !l.run.isWhole(l.passes) || !l.run.sawImports() {
		return false
	}
	return !isTyped(c) || l.run.sawTypes(l.passes, rules.Of(c.Rule)) && (c.Build == "" || c.Build == l.run.hostName())
}

// isTyped reports whether it takes types to find a cycle.
func isTyped(c baseline.Cycle) bool {
	return callgraph.Level(c.Level).NeedsTypes() || rules.Of(c.Rule).NeedsTypes
}

// hostName names the build whose types the run has.
func (r *run) hostName() string {
	host := r.main.Project.Host()
	tags := slices.Sorted(slices.Values(r.main.Project.Options().Tags))
	return strings.Join(append([]string{host.OS + "/" + host.Arch}, tags...), " ")
}
