package rules

import (
	"context"
	"fmt"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/typecheck"
)

func init() {
	register(Rule{
		ID:         "hide",
		Summary:    "An exported API shows a type that it is meant to hide.",
		NeedsTypes: true,
		Doc: `Reports each exported function, method, field, variable, constant or type of a package in
` + "`behind`" + ` that shows a type of ` + "`packages`" + `. Its callers would depend on that type without importing it.

    - hide: {packages: [database/sql, github.com/jackc/pgx/...], behind: store}

A type is shown however indirectly: in a signature, as an element, type argument or constraint,
by an alias or embedding, or in an exported field or method of another type that is shown. That
other type may be unexported, or belong to any package. Unexported fields and methods show nothing,
and a new type such as ` + "`type ID uuid.UUID`" + ` shows only what its underlying type does.

The finding stands at the package's last declaration on the way, so a constructor is not reported
for the methods of its result. Return a type of your own there, or unexport the declaration.

The rule reads the host's build, without tests. It leaves out commands, which have no API, and
packages that are themselves in ` + "`packages`" + `.`,
		Project: findLeaks,
		Package: findLeaksInPackage,
	})
}

func findLeaks(ctx context.Context, p *Pass, entry *config.Rule) ([]Finding, error) {
	isHidden := hiddenBy(entry)
	scope := typecheck.Scope{Project: p.Project, Only: func(pkg *load.Package) bool { return p.mustHide(entry, pkg) }}
	leaks, failures, err := typecheck.Inspect(ctx, scope, typecheck.Query[leak]{
		Answer:   func(pkg *typecheck.Package) []leak { return leaksOf(typedFrom(pkg), isHidden) },
		Question: []string{string(entry.Kind), fmt.Sprint(isHidden(selector.Cgo))},
		About: func(pkg *load.Package) string {
			if n := NodeOf(pkg); isHidden(n) {
				return fmt.Sprint(n)
			}
			return ""
		},
	})
	p.skipFailures(failures)
	return p.leakFindings(entry, leaks), err
}

func findLeaksInPackage(p *Pass, entry *config.Rule) ([]Finding, error) {
	if !p.mustHide(entry, p.Single.Source) {
		return nil, nil
	}
	return p.leakFindings(entry, leaksOf(p.Single.typed(), hiddenBy(entry))), nil
}

func hiddenBy(entry *config.Rule) func(callgraph.Node) bool {
	return func(n callgraph.Node) bool { return (n != selector.Cgo || entry.SeesCgo()) && entry.To.Match(n) }
}

// mustHide reports whether an entry judges the API of a package.
func (p *Pass) mustHide(entry *config.Rule, pkg *load.Package) bool {
	n := NodeOf(pkg)
	return p.Judges(pkg) && pkg.Own && pkg.Name != "main" && entry.From.Match(n) && !entry.To.Match(n)
}

// leakFindings returns, for each declaration, its first leak that has no exception.
func (p *Pass) leakFindings(entry *config.Rule, leaks []leak) (findings []Finding) {
	isReported := make(map[callgraph.Position]bool)
	for _, l := range leaks {
		if isReported[l.At] || p.Excepts(entry, l.From, l.At.File, l.To) {
			continue
		}
		isReported[l.At] = true
		message := fmt.Sprintf("%s shows %s", l.Declaration, l.Type)
		if len(l.Way) > 0 {
			message += " by way of " + strings.Join(l.Way, ", ")
		}
		message += fmt.Sprintf(", but %s must hide %s", label(entry.From), label(entry.To))
		findings = append(findings, Finding{Position: l.At, Message: message, Nodes: []string{l.From.Name, l.To.Name}})
	}
	return findings
}
