package analyzer

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/ignore"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/driver/unit"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/recursion/endless"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// Analyzer runs the rules that can judge one package at a time, for drivers of
// the go/analysis API. A diagnostic's category is the id of its rule.
//
// It reads the config and the baseline from disk, so a driver that caches its
// results must count those two files among the inputs. The unknot command does
// that for go vet, and package golangci for golangci-lint.
var Analyzer = &analysis.Analyzer{
	Name: "unknot",
	Doc: `check a package against its project's architecture, and find infinite recursion

It runs the rules infinite-recursion, layers, forbid, allow, protect, independent
and ignore, with the nearest .unknot.yaml and the baseline beside it. The other
rules need the whole project: the analyzer names those that the config has on
standard error, and "unknot check" runs them.`,
	Requires:  []*analysis.Analyzer{unit.Analyzer},
	FactTypes: append([]analysis.Fact{new(chainFact)}, endless.Analyzer.FactTypes...),
	Run:       runPass,
}

func init() {
	Analyzer.Flags.StringVar(&unit.Flags.Config, "config", "", "the config `file`, absolute or from the project's root")
	Analyzer.Flags.StringVar(&unit.Flags.Baseline, "baseline", "", "the baseline `file`, absolute or from the project's root")
	Analyzer.Flags.BoolVar(&unit.Flags.Quiet, "quiet", false, "do not mention the rules that only the command line runs")
}

const infiniteRecursionRule = "infinite-recursion"

// A packageRun is one check of one package.
type packageRun struct {
	*unit.Unit
	pass  *analysis.Pass
	loops map[callgraph.Position]endless.Loop
}

func runPass(pass *analysis.Pass) (any, error) {
	u := pass.ResultOf[unit.Analyzer].(*unit.Unit)
	if u == nil {
		exportDependency(pass)
		return nil, nil
	}
	if u.View.Package.Excluded {
		return nil, nil
	}
	r := &packageRun{Unit: u, pass: pass, loops: map[callgraph.Position]endless.Loop{}}
	findings, err := r.findLoops()
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(u.Config.Rules, func(entry config.Rule) bool { return importRules[entry.Kind] != nil }) {
		if err := r.unreadable(); err != nil {
			return nil, err
		}
		findings = append(findings, r.judgeImports()...)
	}
	s := &sieve{
		files:  u.View.Files(),
		config: u.Config, baseline: u.Baseline, ignores: r.readIgnores(), ran: r.ran,
		packageOf: func(string) string { return u.View.Package.ID },
	}
	// The baseline counts a package's findings together, so those in the files
	// of its other variants are sifted too.
	for _, f := range s.sift(findings).reported {
		if _, ok := u.Files[f.File]; ok {
			pass.Report(r.diagnostic(f))
		}
	}
	return nil, nil
}

// unreadable returns an error for a file of another build whose imports are not all known.
func (r *packageRun) unreadable() error {
	for _, f := range r.View.Package.Files {
		if syntax, ok := r.Files[f.Path]; ok && syntax == nil && f.Problem != nil {
			return fmt.Errorf("%s:%d: cannot read the imports: %s", terminal.Safe(load.Relative(r.Root, f.Path)), f.Problem.Line, terminal.Safe(f.Problem.Cause))
		}
	}
	return nil
}

func (r *packageRun) judgeImports() []Finding {
	g, self := r.assembleGraph()
	g.everyChain = r.Baseline.TellsEndsApart()
	g.packageClause = func(_ int, tests bool) (callgraph.Position, bool) {
		return packageClause(r.View.Files(), r.View.Package, tests)
	}
	var findings []Finding
	for i := range r.Config.Rules {
		if entry := &r.Config.Rules[i]; importRules[entry.Kind] != nil {
			findings = append(findings, g.check(entry)...)
		}
	}
	if !r.IsExternalTest {
		r.exportChains(g, self)
	}
	return findings
}

func (r *packageRun) findLoops() ([]Finding, error) {
	result, err := endless.Analyzer.Run(r.pass)
	if err != nil {
		return nil, err
	}
	var findings []Finding
	for _, loop := range result.([]endless.Loop) {
		f := Finding{Position: r.place(loop.Pos), Rule: infiniteRecursionRule, Severity: SeverityError, Message: loop.Message, Nodes: loop.Funcs}
		for _, step := range loop.Steps {
			f.Path = append(f.Path, Step{Site: callgraph.Site{Position: r.place(step.Pos)}, From: step.From, To: step.To})
		}
		findings, r.loops[f.Position] = append(findings, f), loop
	}
	return findings, nil
}

func (r *packageRun) place(pos token.Pos) callgraph.Position {
	i := slices.IndexFunc(r.pass.Files, func(f *ast.File) bool { return f.FileStart <= pos && pos <= f.FileEnd })
	if i < 0 {
		return callgraph.Position{}
	}
	return positionOf(r.Position(r.pass.Files[i], pos))
}

func (r *packageRun) readIgnores() *ignoreSet {
	var set ignoreSet
	for _, f := range r.View.Package.Files {
		if _, isOwn := r.Files[f.Path]; isOwn || f.MentionsUnknot {
			src, _ := r.View.Files().ReadFile(f.Path) // the snapshot notes a lost file
			set.add(f.Path, ignore.Scan(src), isOwn)
		}
	}
	return &set
}

// ran reports whether a rule has looked at all that it covers in a file. The
// command line follows a chain through the files of a dependency's other builds.
func (r *packageRun) ran(id, file string) bool {
	if id == infiniteRecursionRule {
		return r.Files[file] != nil && !unit.IsTest(file)
	}
	return importRules[config.Kind(id)] != nil && !slices.ContainsFunc(r.Config.Rules, func(entry config.Rule) bool {
		return string(entry.Kind) == id && entry.Transitive && entry.To.MayMatchOutside([]string{r.View.Package.Module.Path})
	})
}

func (r *packageRun) diagnostic(f Finding) analysis.Diagnostic {
	d := analysis.Diagnostic{Pos: cmp.Or(r.Pos(f.Position), r.pass.Files[0].Package), Category: f.Rule, Message: r.describe(f)}
	if f.Rule == infiniteRecursionRule {
		d.SuggestedFixes = r.loops[f.Position].Fixes
	}
	verb := "calls"
	if isChain(f) {
		verb = "imports"
	}
	for i := 1; i < len(f.Path); i++ {
		step := f.Path[i]
		d.Related = append(d.Related, analysis.RelatedInformation{
			Pos: cmp.Or(r.Pos(step.Position), d.Pos), Message: terminal.Safe(step.From + " " + verb + " " + step.To),
		})
	}
	return d
}

// describe puts a finding on one line.
func (r *packageRun) describe(f Finding) string {
	source := []string{f.Rule}
	if f.Name != "" {
		source[0] += ": " + f.Name
	}
	if f.Config.File != "" {
		source = append(source, r.Place(f.Config))
	}
	message := fmt.Sprintf("%s (%s)", strings.Join(append([]string{f.Message}, f.Notes...), "; "), strings.Join(source, ", "))
	if f.Reason != "" {
		message += ": " + f.Reason
	}
	if f.Severity == SeverityWarning {
		message = unit.WarningPrefix + message
	}
	return terminal.Safe(message)
}
