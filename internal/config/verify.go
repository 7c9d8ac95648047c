package config

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// VerifyIn holds the config against a whole project, whose import graph has the
// given nodes. It returns the selectors that match nothing, and the packages that
// two groups, layers or members lay claim to.
func (c *Config) VerifyIn(code *load.Project, nodes []callgraph.Node) Mistakes {
	return c.verify(selector.Project{
		Nodes:    nodes,
		Standard: func() []string { return standardPackages(code.Files(), code.Env().GOROOT, ".") },
		Files: func(n callgraph.Node) (files []selector.File) {
			for _, f := range code.Package(n.Name).Files {
				files = append(files, selector.File{Path: f.Path, Generated: f.Generated})
			}
			return files
		},
	})
}

func (c *Config) verify(p selector.Project) Mistakes {
	if c.File == "" {
		return nil
	}
	var mistakes Mistakes
	p.Excluded = c.Exclude
	v := selector.NewVerifier(c.Scope, p, func(at callgraph.Position, cause string) {
		mistakes = append(mistakes, Mistake{at, cause})
	})
	v.VerifyGroups()
	v.VerifyWithFiles(c.Exclude, selector.Excluded, true)
	for _, tie := range c.Affected {
		v.Verify(tie.Packages, selector.Importer, false)
	}
	for i := range c.Rules {
		r := &c.Rules[i]
		verifyRule(v, r)
		if r.Kind == Require && !r.Optional && requiresNothing(r, v.Index, p.Nodes) {
			const cause = `every package in "from" is also in "to", so the rule asks nothing; take them out of "to" with !`
			mistakes = append(mistakes, Mistake{r.Position, cause})
		}
		mistakes = append(mistakes, overlaps(r, r.members(), v.Index, p.Nodes)...)
	}
	return mistakes
}

func verifyRule(v *selector.Verifier, r *Rule) {
	if r.Kind == Hide || r.Kind == Reachable {
		v.Verify(r.From, selector.Importer, r.Optional)
	} else {
		v.VerifyWithFiles(r.From, selector.Importer, r.Optional)
	}
	v.Verify(r.In, selector.Importer, r.Optional)
	v.Verify(r.To, selector.Imported, r.Optional)
	for _, e := range r.Except {
		v.VerifyWithFiles(e.From, selector.Imported, r.Optional)
		v.Verify(e.To, selector.Imported, r.Optional)
	}
	for _, m := range r.members() {
		v.Verify(m, selector.Member, r.Optional)
	}
}

func requiresNothing(r *Rule, index *selector.Index, nodes []callgraph.Node) bool {
	importers := index.SelectImporters(r.From)
	return len(importers) > 0 && !slices.ContainsFunc(importers, func(node int) bool { return !r.To.Match(nodes[node]) })
}

// overlaps reports each pair of a rule's members that share a package.
func overlaps(r *Rule, members []selector.Selector, index *selector.Index, nodes []callgraph.Node) Mistakes {
	var mistakes Mistakes
	memberOf := map[int]int{}
	for m, member := range members {
		if len(mistakes) > maxMistakesShown {
			break
		}
		reported := map[int]bool{}
		for _, node := range index.Select(member) {
			if first, taken := memberOf[node]; !taken {
				memberOf[node] = m
			} else if !reported[first] {
				reported[first] = true
				mistakes = append(mistakes, Mistake{member[0].Position, fmt.Sprintf(
					"package %s is in two places in %q: %q and %q; take it out of one with !, or make them groups, of which the more specific wins",
					nodes[node].Package, r.Kind, members[first], member)})
			}
		}
	}
	return mistakes
}

// standardPackages lists what a project can import, on any platform, from the
// folder dir of the standard library and those below it.
func standardPackages(files *source.Snapshot, goroot, dir string) []string {
	var paths []string
	// What cannot be read is not listed, and so is reported where a rule names it.
	entries, _ := files.ReadDir(filepath.Join(goroot, "src", dir))
	for _, entry := range entries {
		name := entry.Name()
		isClosed := name[0] == '_' || dir == "." && name == "cmd" || slices.Contains([]string{"internal", "vendor", "testdata"}, name)
		if entry.IsDir() && !isClosed {
			paths = append(paths, standardPackages(files, goroot, path.Join(dir, name))...)
		} else if strings.HasSuffix(name, ".go") && !slices.Contains(paths, dir) {
			paths = append(paths, dir)
		}
	}
	return paths
}
