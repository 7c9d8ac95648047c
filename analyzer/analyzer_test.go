package analyzer_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/analyzer"
)

// butPlan9 lets findings in the files of another platform pass. analysistest
// reads no expectations there, so other tests hold them against Check.
type butPlan9 struct{ t *testing.T }

func (b butPlan9) Errorf(format string, args ...any) {
	if message := fmt.Sprintf(format, args...); !strings.Contains(message, "_plan9.go:") {
		b.t.Error(message)
	}
}

func TestAnalyzer(t *testing.T) {
	results := analysistest.Run(butPlan9{t}, filepath.Join(analysistest.TestData(), "shop"), analyzer.Analyzer, "./...")
	var related []string
	for _, r := range results {
		for _, d := range r.Action.Diagnostics {
			for _, step := range d.Related {
				at := r.Action.Package.Fset.Position(step.Pos)
				related = append(related, fmt.Sprintf("%s:%d %s", filepath.Base(at.Filename), at.Line, strings.ReplaceAll(step.Message, "example.com/shop/", "")))
			}
		}
	}
	want := []string{
		"domain.go:5 example.org/lib/client imports example.org/lib/pool",
		"domain.go:5 example.org/lib/pool imports example.org/lib/socket",
		"helper.go:3 helper imports helper/inner",
		"inner.go:5 helper/inner imports web/view",
		"leaf.go:5 helper/leaf.odd calls helper/leaf.even",
		"plan9.go:3 helper/plan9 imports store/secret",
	}
	if diff := cmp.Diff(want, slices.Sorted(slices.Values(related))); diff != "" {
		t.Errorf("related information (-want +got):\n%s", diff)
	}
}

// A sandbox or a GOPATH has no go.mod to say where packages are.
func TestAnalyzerWithoutModules(t *testing.T) {
	dir, cleanup, err := analysistest.WriteFiles(map[string]string{
		".unknot.yaml":     "rules:\n  - layers: [./top, ./bottom]\n  - allow: {from: ./top, to: ./bottom}\n",
		"top/top.go":       "package top\nimport _ \"unsafe\" // want `may import only`\n",
		"helper/helper.go": "package helper // want package:`chains`\nimport _ \"top\"\n",
		"bottom/bottom.go": "package bottom\nimport _ \"helper\" // want `./top is a layer above`\n",
	})
	if err != nil {
		t.Fatal(err)
	}
	defer cleanup()
	analysistest.Run(t, dir, analyzer.Analyzer, "top", "helper", "bottom")
}

func TestAnalyzerFixRuns(t *testing.T) {
	dir := filepath.Join(analysistest.TestData(), "marshal")
	analysistest.RunWithSuggestedFixes(t, dir, analyzer.Analyzer, ".")
	fixed, err := os.ReadFile(filepath.Join(dir, "main.go.golden"))
	if err != nil {
		t.Fatal(err)
	}
	program := filepath.Join(t.TempDir(), "main.go")
	saveFile(t, program, string(fixed))
	if out, err := exec.CommandContext(t.Context(), "go", "run", program).CombinedOutput(); err != nil || string(out) != `{"X":1,"Y":2}` {
		t.Errorf("the fixed program: %v\n%.300s", err, out)
	}
}

func TestAnalyzerFailsOnAMisspeltGroup(t *testing.T) {
	dir := t.TempDir()
	saveFile(t, filepath.Join(dir, "go.mod"), "module example.com/m\n")
	saveFile(t, filepath.Join(dir, "p.go"), "package p\n")
	saveFile(t, filepath.Join(dir, ".unknot.yaml"), "groups: {domain: .}\nrules:\n  - forbid: {from: domian, to: os}\n")
	for act := range analyze(t, dir).All() {
		if act.Err != nil && strings.Contains(act.Err.Error(), `.unknot.yaml:3:20: "domian" is no group`) {
			return
		}
	}
	t.Error("no error names the mistake")
}

func saveFile(t *testing.T, name, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func analyze(t *testing.T, dir string) *checker.Graph {
	t.Helper()
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.LoadAllSyntax | packages.NeedModule}, "./...")
	if err != nil {
		t.Fatal(err)
	}
	graph, err := checker.Analyze([]*analysis.Analyzer{analyzer.Analyzer}, loaded, &checker.Options{SanityCheck: true})
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

// writeRandomProject writes packages that import lower ones, some in files of
// another platform, and rules that name a few of them. The lowest are a dependency,
// and every second one is in a folder with a config of its own.
func writeRandomProject(t *testing.T, top string, random *rand.Rand) {
	const external, count = 4, 18
	// Only the command line follows other builds into a dependency, so a project has
	// either a file of another platform or a rule about a dependency.
	names := []string{"a.go", "b.go", "c_plan9.go"}
	forbidden := "./p4"
	if random.IntN(2) == 0 {
		names = names[:2]
		forbidden = "example.com/lib/p0"
	}
	path := func(i int) string {
		if i < external {
			return fmt.Sprintf("lib/p%d", i)
		}
		return fmt.Sprintf("m/%sp%d", []string{"", "in/"}[i%2], i)
	}
	for i := range count {
		for _, name := range names {
			text := "package p\n"
			if random.IntN(6) == 0 {
				text = "// Code generated by a test. DO NOT EDIT.\n" + text
			}
			for range min(i, random.IntN(3)) {
				text += fmt.Sprintf("import _ \"example.com/%s\"\n", path(random.IntN(i)))
			}
			saveFile(t, filepath.Join(top, path(i), name), text)
		}
	}
	pick := func(n int) (picked []any) {
		for _, i := range random.Perm(count - external)[:n] {
			picked = append(picked, "."+strings.TrimPrefix(path(external+i), "m"))
		}
		return picked
	}
	saveFile(t, filepath.Join(top, "lib", "go.mod"), "module example.com/lib\ngo 1.26\n")
	saveFile(t, filepath.Join(top, "m", "go.mod"), "module example.com/m\ngo 1.26\nrequire example.com/lib v1.0.0\nreplace example.com/lib => ../lib\n")
	rules := func() string {
		return "rules:\n" +
			fmt.Sprintf("- layers: [%s, [%s, %s], [[%s, %s]]]\n", pick(5)...) +
			fmt.Sprintf("  except: [{from: %s, to: %s}, {from: %s/a.go, to: %s}]\n", pick(4)...) +
			fmt.Sprintf("- independent: [%s, %s, %s]\n", pick(3)...) +
			fmt.Sprintf("- forbid: {from: [%s, %s/b.go], to: %s, transitive: true}\n", pick(3)...) +
			fmt.Sprintf("- protect: {packages: %s, from: %s}\n", pick(2)...) +
			fmt.Sprintf("- require: {from: [%s, %s], to: %s}\n", pick(3)...) +
			fmt.Sprintf("- allow: {from: %s, to: [%s, external]}\n", pick(2)...)
	}
	saveFile(t, filepath.Join(top, "m", ".unknot.yaml"), "exclude: file:generated\n"+rules()+
		fmt.Sprintf("- forbid: {from: [%s, %s], to: %s, transitive: true}\n", append(pick(2), forbidden)...))
	saveFile(t, filepath.Join(top, "m", "in", ".unknot.yaml"), strings.ReplaceAll(rules(), "./", "../"))
}

func TestAnalyzerAgreesWithCheck(t *testing.T) {
	chains := 0
	for seed := range uint64(10) {
		top := t.TempDir()
		writeRandomProject(t, top, rand.New(rand.NewPCG(seed, 0)))
		dir := filepath.Join(top, "m")
		result, err := analyzer.Check(t.Context(), analyzer.Options{Dir: dir, Fast: true})
		if err != nil {
			t.Fatal(err)
		}
		var want, got []string
		for _, f := range result.Findings {
			if f.Rule == "config" {
				continue
			}
			want = append(want, fmt.Sprintf("%s:%d:%d %s, %d steps: %s", f.File, f.Line, f.Column, f.Rule, max(1, len(f.Path)), f.Message))
			if len(f.Path) > 2 {
				chains++
			}
		}
		for _, act := range analyze(t, dir).Roots {
			if act.Err != nil {
				t.Fatal(act.Err)
			}
			for _, d := range act.Diagnostics {
				message, _, _ := strings.Cut(d.Message, " ("+d.Category)
				got = append(got, fmt.Sprintf("%s %s, %d steps: %s", act.Package.Fset.Position(d.Pos), d.Category, 1+len(d.Related), message))
			}
		}
		if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got))); diff != "" {
			t.Errorf("seed %d (-check +analyzer):\n%s", seed, diff)
		}
	}
	if chains == 0 {
		t.Error("no long chain was tried")
	}
}
