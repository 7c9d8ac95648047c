// Package casetest holds the analyzer's verdicts against what small programs
// do when they are run.
//
// A case is a package without its header, with a function Run. The last element
// of its name says what must happen:
//
//	overflow_  one finding, and Run overflows the stack; after any fix, Run ends
//	loop_      the same, and there is no fix
//	fix_       the same with a fix, after which Run prints what follows "// want"
//	maybe_     no finding, or else as overflow_
//	fine_      no finding, and Run ends, be it by an exit of its own
//
// Anything else is a package that later cases can import. A package is imported
// by using its name. Each case is a subtest, and only those that -run selects
// are analysed and built:
//
//	go test -run TestCases/marshal/fix_json
package casetest

import (
	"bytes"
	"errors"
	"flag"
	"go/build"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// A Case is a small program, or a package for others to import.
type Case struct {
	Name, Source string

	// Deep gives it a stack that is too large for a library's own limit on
	// nesting to be mistaken for an overflow. That takes longer.
	Deep bool
}

var allDeep = flag.Bool("deep", false, "run every case with a large stack")

const (
	shallowStack = 256 << 10
	deepStack    = 64 << 20
)

// SecondJSON says whether encoding/json runs on its second implementation.
var SecondJSON = slices.Contains(build.Default.ToolTags, "goexperiment.jsonv2")

// Read returns the sections of the archives that match a pattern. A section
// whose name ends in " [jsonv2]" or " [!jsonv2]" needs that experiment on or off.
// One with "_deep_" in its name gets a large stack.
func Read(t *testing.T, pattern string) []Case {
	files, _ := filepath.Glob(pattern)
	if len(files) == 0 {
		t.Fatal("no archive matches ", pattern)
	}
	var cases []Case
	for _, file := range files {
		archive, err := txtar.ParseFile(file)
		if err != nil {
			t.Fatal(err)
		}
		topic := strings.TrimSuffix(filepath.Base(file), ".txtar")
		for _, section := range archive.Files {
			name, condition, _ := strings.Cut(section.Name, " ")
			switch {
			case condition != "" && condition != "[jsonv2]" && condition != "[!jsonv2]":
				t.Fatalf("%s: %s: unknown condition", file, section.Name)
			case condition == "" || SecondJSON == (condition == "[jsonv2]"):
				cases = append(cases, Case{Name: topic + "/" + name, Source: string(section.Data), Deep: strings.Contains(name, "_deep_")})
			}
		}
	}
	return cases
}

func (c Case) kind() string {
	kind, _, _ := strings.Cut(path.Base(c.Name), "_")
	if !slices.Contains([]string{"overflow", "loop", "fix", "fine", "maybe"}, kind) {
		return ""
	}
	return kind
}

// A trial is a case that is being tested.
type trial struct {
	Case
	checked *checked
	fixed   *checked // with the fix of its finding, if there is one
}

// Run tests the cases. They may import the standard library, and under the
// given names the packages that the module of the test requires.
func Run(t *testing.T, cases []Case, imports map[string]string) {
	var helpers []Case
	var trials []*trial
	var binary string
	for _, c := range cases {
		if c.kind() == "" {
			helpers = append(helpers, c)
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			tr := &trial{Case: c}
			trials = append(trials, tr)
			t.Parallel() // waits until Run has returned
			if binary == "" {
				t.Skip("the cases could not be built")
			}
			tr.judge(t, binary)
		})
	}
	m := newModule(t, imports, helpers, trials)
	var programs []*checked
	for _, tr := range trials {
		tr.checked = m.check(tr.Name, m.withHeader(tr.Source))
		if loops := tr.checked.loops; len(loops) > 0 || tr.kind() != "maybe" {
			programs = append(programs, tr.checked)
			if len(loops) > 0 && len(loops[0].Fixes) > 0 {
				tr.fixed = m.check(tr.Name+"_fixed", tr.checked.withFix())
				programs = append(programs, tr.fixed)
			}
		}
	}
	binary = m.link(programs)
}

func (tr *trial) judge(t *testing.T, binary string) {
	loops := tr.checked.loops
	switch kind := tr.kind(); {
	case kind == "maybe" && len(loops) == 0:
		return
	case kind == "fine" && len(loops) > 0:
		t.Errorf("false alarm: %s", loops[0].Message)
	case kind != "fine" && len(loops) != 1:
		t.Errorf("%d findings, want 1: %v", len(loops), loops)
	case (kind == "loop" || kind == "fix") && (tr.fixed != nil) != (kind == "fix"):
		t.Errorf("has a fix: %t", tr.fixed != nil)
	}
	out, err := tr.run(binary, tr.checked)
	if tr.kind() == "fine" && err != nil {
		t.Errorf("did not end: %v\n%.300s", err, out)
	}
	if tr.kind() != "fine" && !strings.Contains(out, "fatal error: stack overflow") {
		t.Errorf("did not overflow: %v\n%.300s", err, out)
	}
	if tr.fixed != nil {
		tr.judgeFix(t, binary)
	}
	if t.Failed() {
		t.Log("\n" + tr.Source)
	}
}

func (tr *trial) judgeFix(t *testing.T, binary string) {
	if loops := tr.fixed.loops; len(loops) > 0 {
		t.Errorf("reported after the fix: %s", loops[0].Message)
	}
	out, err := tr.run(binary, tr.fixed)
	if err != nil {
		t.Errorf("did not end after the fix: %v\n%.300s", err, out)
	}
	_, want, hasWant := strings.Cut(tr.Source, "// want ")
	if (hasWant || tr.kind() == "fix") && strings.TrimSpace(out) != strings.TrimSpace(want) {
		t.Errorf("printed %s after the fix, want %s", out, want)
	}
}

func (tr *trial) run(binary string, program *checked) (string, error) {
	stack := shallowStack
	if tr.Deep || *allDeep {
		stack = deepStack
	}
	out, err := exec.Command(binary, program.suffix, strconv.Itoa(stack)).CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == 1 {
		err = nil // as from log.Fatal; a crash gives 2
	}
	return string(bytes.ReplaceAll(out, []byte(program.suffix), nil)), err
}
