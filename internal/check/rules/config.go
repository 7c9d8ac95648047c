package rules

import (
	"context"
	"fmt"
	"strings"

	"golang.org/x/mod/module"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
)

func init() {
	register(Rule{
		ID:      "config",
		Summary: "A line of the config does not do what it says.",
		Doc: `Warns, at the line of the config, of:

- an exception that matches nothing any more. Remove it, or the import can come back unseen;
- a module's bare path, where only packages below it are imported. Add ` + "`/...`" + ` to match those;
- a ` + "`from`" + ` that names test files, in a rule that does not read them;
- a rule that is only about packages outside the config's folder, which the config does not hold.

Only a run of the whole project can tell. ` + "`optional: true`" + ` on the rule or group turns the warnings off.
The exceptions of a rule that needs types, or that says ` + "`injected: true`" + `, are not judged: types are
known for one build only, and another may need the exception.`,
		Always: true,
		Review: reviewConfig,
	})
}

func reviewConfig(ctx context.Context, p *Pass) ([]Finding, error) {
	// An import in a file that could not be read may be the one that a line is for.
	if !p.IsWhole || len(p.ImportSkips) > 0 {
		return nil, nil
	}
	var findings []Finding
	for _, g := range p.Config.Scope.Groups() {
		if !g.Optional {
			findings = append(findings, p.bareModules(g.Selector)...)
		}
	}
	for i := range p.Config.Rules {
		entry := &p.Config.Rules[i]
		if entry.Optional {
			continue
		}
		for _, s := range entry.Selectors() {
			findings = append(findings, p.bareModules(s)...)
		}
		findings = append(findings, unreadTests(entry)...)
		if p.isAboutOthers(entry) {
			message := "the rule is only about packages outside this config's folder; move it to a config above them"
			findings = append(findings, configWarning(entry.Position, message, string(entry.Kind)))
		}
		stale, err := p.staleExceptions(ctx, entry)
		if err != nil {
			return nil, err
		}
		findings = append(findings, stale...)
	}
	return findings, nil
}

// configWarning takes what the warning is about, which names it across edits.
func configWarning(at callgraph.Position, message string, about ...string) Finding {
	return Finding{Position: at, Message: message, Nodes: about, Warning: true}
}

// bareModules warns of each import path in s that only packages below it stand for.
func (p *Pass) bareModules(s selector.Selector) []Finding {
	var findings []Finding
	for _, t := range s {
		path, isExact := t.ImportPath()
		if !isExact {
			continue
		}
		// The nodes are sorted by name, and the name of a dependency is its path.
		first, _ := p.Imports.Lookup(path + "/")
		if _, isImported := p.Imports.Lookup(path); isImported || p.isInsideModule(path) {
			continue
		}
		for _, n := range p.Imports.Nodes[first:] {
			rest, isBelow := strings.CutPrefix(n.Name, path+"/")
			if !isBelow {
				break
			}
			if n.Origin == callgraph.OriginExternal && !startsWithMajor(rest) && !s.Mentions(n) {
				message := fmt.Sprintf("%s matches no import, but %s below it is imported; did you mean %q?", path, n.Name, t.String()+"/...")
				findings = append(findings, configWarning(t.Position, message, path))
				break
			}
		}
	}
	return findings
}

// isInsideModule reports whether a path is that of a folder in a required module,
// and so may well be meant as the one package.
func (p *Pass) isInsideModule(path string) bool {
	isInside := false
	for _, m := range p.Project.Modules() {
		for _, required := range m.Requires {
			if required.Path == path {
				return false
			}
			isInside = isInside || strings.HasPrefix(path, required.Path+"/")
		}
	}
	return isInside
}

// startsWithMajor reports whether the rest of a path starts with an element like
// v2. That is another module, and a rule may be there to keep the old one out.
func startsWithMajor(rest string) bool {
	first, _, _ := strings.Cut(rest, "/")
	_, major, _ := module.SplitPathVersion("m/" + first)
	return major != ""
}

// unreadTests warns of each pattern of test files that an entry is about but does not read.
func unreadTests(entry *config.Rule) []Finding {
	var findings []Finding
	for _, t := range entry.From {
		// In protect, "from" names those who are not judged.
		if !entry.Tests && entry.Kind != config.Protect && !t.Negated && strings.HasSuffix(t.Text, "_test.go") {
			message := fmt.Sprintf(`%s names test files, which the rule does not read; add "tests: true"`, t.Text)
			findings = append(findings, configWarning(t.Position, message, t.Text))
		}
	}
	return findings
}

// isAboutOthers reports whether an entry would judge packages, but none that its config holds.
func (p *Pass) isAboutOthers(entry *config.Rule) bool {
	isAboutAny := false
	for node, pkg := range p.Project.Packages() {
		if pkg.Own && !pkg.Excluded && entry.IsAbout(p.Imports.Nodes[node]) {
			if p.Judges(pkg) {
				return false
			}
			isAboutAny = true
		}
	}
	return isAboutAny
}
