package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/unknot-dev/unknot/analyzer"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"golangci-lint": main})
}

func TestScript(t *testing.T) {
	buildCache, err := exec.Command("go", "env", "GOCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("GOCACHE", strings.TrimSpace(string(buildCache)))
			env.Setenv("GOMODCACHE", filepath.Join(env.WorkDir, ".modules"))
			env.Setenv("GOLANGCI_LINT_CACHE", filepath.Join(env.WorkDir, ".cache"))
			return nil
		},
	})
}

const settings = `
version: "2"
run: {allow-parallel-runners: true, relative-path-mode: gomod}
issues: {max-same-issues: 0}
linters:
  default: none
  enable: [unknot]
  settings: {custom: {unknot: {type: module}}}
`

func TestAgreesWithTheCommandLine(t *testing.T) {
	top := t.TempDir()
	if err := os.CopyFS(top, os.DirFS("../../analyzer/testdata")); err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(top, "shop")
	if err := os.WriteFile(filepath.Join(dir, ".golangci.yml"), []byte(settings), 0o666); err != nil {
		t.Fatal(err)
	}
	result, err := analyzer.Check(t.Context(), analyzer.Options{Dir: dir, NoCache: true})
	if err != nil || len(result.Findings) == 0 {
		t.Fatalf("the command line finds nothing: %v", err)
	}
	for _, cache := range []string{"cold", "warm"} {
		issues := lint(t, dir, filepath.Join(top, "cache"))
		for _, f := range result.Findings {
			file, _ := filepath.Rel(dir, f.File)
			want := fmt.Sprintf("%s:%d:%d: %s (%s", file, f.Line, f.Column, f.Message, f.Rule)
			if !slices.ContainsFunc(issues, func(issue string) bool { return strings.HasPrefix(issue, want) }) {
				t.Errorf("%s cache: no issue starts with %s", cache, want)
			}
		}
		if len(issues) != len(result.Findings) {
			t.Errorf("%s cache: want %d issues, got:\n%s", cache, len(result.Findings), strings.Join(issues, "\n"))
		}
	}
}

func lint(t *testing.T, dir, cache string) []string {
	t.Helper()
	report := filepath.Join(t.TempDir(), "report.json")
	cmd := exec.CommandContext(t.Context(), "golangci-lint", "run", "--output.json.path", report)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), "GOLANGCI_LINT_CACHE="+cache)
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != 1 {
		t.Fatalf("exit status %d, want 1:\n%s", cmd.ProcessState.ExitCode(), out)
	}
	var parsed struct {
		Issues []struct {
			Text string
			Pos  struct {
				Filename     string
				Line, Column int
			}
		}
	}
	data, err := os.ReadFile(report)
	if err == nil {
		err = json.Unmarshal(data, &parsed)
	}
	if err != nil {
		t.Fatal(err)
	}
	var issues []string
	for _, issue := range parsed.Issues {
		issues = append(issues, fmt.Sprintf("%s:%d:%d: %s", issue.Pos.Filename, issue.Pos.Line, issue.Pos.Column, issue.Text))
	}
	return issues
}
