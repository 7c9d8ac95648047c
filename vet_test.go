package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/analyzer"
)

func TestVetAgreesWithCheck(t *testing.T) {
	dir, err := filepath.Abs(filepath.Join("analyzer", "testdata", "shop"))
	if err != nil {
		t.Fatal(err)
	}
	result, err := analyzer.Check(t.Context(), analyzer.Options{Dir: dir, NoCache: true})
	if err != nil || len(result.Findings) == 0 {
		t.Fatalf("check finds nothing: %v", err)
	}
	var want []string
	for _, f := range result.Findings {
		want = append(want, fmt.Sprintf("%s:%d:%d %s: %s", f.File, f.Line, f.Column, f.Rule, f.Message))
	}
	slices.Sort(want)
	for _, cache := range []string{"cold", "warm"} {
		if diff := cmp.Diff(want, vetFindings(t, dir)); diff != "" {
			t.Errorf("with a %s cache (-check +vet):\n%s", cache, diff)
		}
	}
}

func vetFindings(t *testing.T, dir string) []string {
	t.Helper()
	program, err := exec.LookPath("unknot")
	if err != nil {
		t.Fatal(err)
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "go", "vet", "-json", "-vettool="+program, "./...")
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = append(cmd.Environ(), "GORACE=atexit_sleep_ms=0")
	out, err := cmd.Output()
	if err != nil || stderr.Len() > 0 {
		t.Fatalf("go vet: %v\n%s", err, &stderr)
	}
	var findings []string
	for decoder := json.NewDecoder(bytes.NewReader(out)); ; {
		var packages map[string]map[string][]struct{ Category, Posn, Message string }
		if err := decoder.Decode(&packages); errors.Is(err, io.EOF) {
			return slices.Sorted(slices.Values(findings))
		} else if err != nil {
			t.Fatalf("%v in:\n%s", err, out)
		}
		for _, analyzers := range packages {
			for _, d := range analyzers["unknot"] {
				message, _, _ := strings.Cut(d.Message, " ("+d.Category)
				findings = append(findings, fmt.Sprintf("%s %s: %s", d.Posn, d.Category, message))
			}
		}
	}
}
