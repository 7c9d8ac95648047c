package check

import (
	"cmp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/load"
)

// skipped returns each thing that the run had to leave out, once.
func (r *run) skipped() []callgraph.Skip {
	r.Imports.Weigh(nil) // adds the files that are lost by now
	all := slices.Concat(r.ImportSkips, r.Imports.Skipped, r.TypeSkips)
	seen := map[callgraph.Skip]bool{}
	return slices.DeleteFunc(all, func(s callgraph.Skip) bool {
		repeated := seen[s]
		seen[s] = true
		return repeated
	})
}

// needsTypes reports whether a rule, as the config has it, needs types for any
// part of its work.
func (r *run) needsTypes(id string) bool {
	return rules.Of(id).NeedsTypes || slices.ContainsFunc(r.entriesOf(id), usesTypes)
}

// ran reports whether a rule has looked at all that it covers in a file in scope.
func (r *run) ran(id, path string) bool {
	entries := r.entriesOf(id)
	switch {
	case r.isNamed && len(entries) == 0:
		return false // the comment may be meant for the project's usual config
	case r.Single != nil && (!rules.Of(id).JudgesOnePackage() || slices.ContainsFunc(entries, r.LeavesProject)):
		return false // only the whole project has the other builds of a dependency
	case !r.needsTypes(id):
		return r.sawImports()
	}
	f, ok := r.File(path)
	if !ok || f.Kind != load.Source {
		return false
	}
	if r.Single != nil {
		return r.Single.Compiled[path] != nil
	}
	return r.Project.Host().Holds(f.Constraint) && r.sawTypes(id)
}

// sawImports reports whether every import is known.
func (r *run) sawImports() bool { return len(r.ImportSkips) == 0 && len(r.Project.Files().Lost()) == 0 }

// sawTypes reports whether a rule that needs types had all that it needs. Those
// of the config follow calls across packages, as well as the default finds them.
func (r *run) sawTypes(id string) bool {
	followsAllCalls := r.IsWhole && cmp.Or(r.Project.Options().Calls, "vta") == "vta"
	return !r.Fast && r.sawImports() && len(r.TypeSkips) == 0 && (rules.Of(id).Always || followsAllCalls)
}

// SawEntry implements [baseline.Coverage].
func (r *run) SawEntry(e baseline.Entry) bool {
	if !r.sawImports() || (e.Rule == rules.Ignore || r.needsTypes(e.Rule)) && !r.sawTypes(e.Rule) {
		return false
	}
	return r.IsWhole || r.Judges(r.Project.Package(e.From)) && e.Rule != rules.Ignore
}

// SawCycle implements [baseline.Coverage].
func (r *run) SawCycle(c baseline.Cycle) bool {
	if !r.IsWhole || !r.sawImports() {
		return false
	}
	return !r.isTyped(c) || r.sawTypes(c.Rule) && (c.Build == "" || c.Build == r.hostName())
}

// isTyped reports whether it takes types to find a cycle.
func (r *run) isTyped(c baseline.Cycle) bool {
	if c.Level != "" {
		return callgraph.Level(c.Level).NeedsTypes()
	}
	return r.needsTypes(c.Rule)
}

// hostName names the build whose types the run has.
func (r *run) hostName() string {
	host := r.Project.Host()
	tags := slices.Sorted(slices.Values(r.Project.Options().Tags))
	return strings.Join(append([]string{host.OS + "/" + host.Arch}, tags...), " ")
}
