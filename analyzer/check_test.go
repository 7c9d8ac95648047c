package analyzer_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/unknot-dev/unknot/analyzer"
)

// checkFiles writes a project and returns the findings of a fast check.
func checkFiles(t *testing.T, files map[string]string, patterns ...string) []analyzer.Finding {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		name = filepath.Join(dir, filepath.FromSlash(name))
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(text), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	result, err := analyzer.Check(t.Context(), analyzer.Options{Dir: dir, Patterns: patterns, Fast: true})
	if err != nil {
		t.Fatal(err)
	}
	return result.Findings
}

func TestFingerprints(t *testing.T) {
	fingerprints := func(padding string, patterns ...string) (all []string) {
		imports := padding + "package p\nimport _ \"os\"\n//unknot:ignore\n"
		for _, f := range checkFiles(t, map[string]string{
			"go.mod":       "module example.com/m",
			".unknot.yaml": padding + "rules: [forbid: {from: project, to: os}, forbid: {from: ./b, to: std}]",
			"a/a.go":       imports, "b/one.go": imports, "b/two.go": imports,
		}, patterns...) {
			all = append(all, f.Fingerprint)
		}
		return all
	}
	whole := fingerprints("")
	if distinct := slices.Compact(slices.Sorted(slices.Values(whole))); len(whole) != 8 || len(distinct) != 8 {
		t.Fatalf("want 8 different fingerprints, got %q", whole)
	}
	if moved := fingerprints("\n\n"); !slices.Equal(moved, whole) {
		t.Errorf("on other lines, in another folder: %q, want %q", moved, whole)
	}
	if part := fingerprints("", "./b"); !slices.Equal(part, whole[2:]) {
		t.Errorf("in a partial run: %q, want %q", part, whole[2:])
	}
}
