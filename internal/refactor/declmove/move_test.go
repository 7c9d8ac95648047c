package declmove_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"go/build/constraint"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/txtar"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/declmove"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient/testproject"
)

var update = flag.Bool("update", false, "write the outcomes into the archives")

// Each archive in testdata has lines such as "move shop.Cents money", and a file
// "want" with what comes of each: a refusal, or the plan and the changed files.
// The lines of a file with crlf in its name end in CR LF, which want shows as ␍.
func TestMove(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatal("no archives:", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			project := testproject.Open(t, withLineEnds(archive))
			checker := lenient.NewChecker(t.Context(), project)
			var got strings.Builder
			for line := range strings.Lines(string(archive.Comment)) {
				if args, ok := strings.CutPrefix(line, "move "); ok {
					fmt.Fprintf(&got, "$ %s%s", line, outcome(t, checker, project, strings.Fields(args)))
				}
			}
			want := &archive.Files[len(archive.Files)-1]
			if *update {
				want.Data = []byte(got.String())
				if err := os.WriteFile(path, txtar.Format(archive), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			if diff := cmp.Diff(string(want.Data), got.String()); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func withLineEnds(archive *txtar.Archive) string {
	files := slices.Clone(archive.Files)
	for i, file := range files {
		if strings.Contains(file.Name, "crlf") {
			files[i].Data = bytes.ReplaceAll(file.Data, []byte("\n"), []byte("\r\n"))
		}
	}
	return string(txtar.Format(&txtar.Archive{Files: files}))
}

func requestFor(project *load.Project, args []string) declmove.Request {
	request := declmove.Request{DestDir: filepath.Join(project.Root(), args[len(args)-1])}
	for _, arg := range args[:len(args)-1] {
		pkg, name, _ := strings.Cut(arg, ".")
		switch {
		case arg == "--keep-api":
			request.Options.KeepAPI = true
		case name == "go":
			request.Files = append(request.Files, filepath.Join(project.Root(), arg))
		default:
			request.Names = append(request.Names, declmove.Name{Package: project.Package("m/" + pkg), Name: name})
		}
	}
	return request
}

func outcome(t *testing.T, checker *lenient.Checker, project *load.Project, args []string) string {
	plan, err := declmove.Move(t.Context(), checker, project, requestFor(project, args))
	if refusal, ok := errors.AsType[*refactor.Refusal](err); ok {
		return "refused: " + refusal.Reason + "\n"
	} else if err != nil {
		t.Fatal(err)
	}
	options := project.Options()
	options.Files = plan.Patch.Files()
	edited, err := load.Open(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	if before, after := errorsOf(t, checker, project), errorsOf(t, checker, edited); len(before) != len(after) {
		t.Errorf("move %s changes the errors from %q to %q", args, before, after)
	}
	var text strings.Builder
	fmt.Fprintln(&text, plan.Steps[0].Summary)
	for _, rename := range plan.Renames {
		fmt.Fprintln(&text, "renames", rename.From, "to", rename.To)
	}
	for _, note := range plan.Notes {
		fmt.Fprintln(&text, "note:", note)
	}
	changes, err := plan.Patch.Changes()
	if err != nil {
		t.Fatal(err)
	}
	for _, change := range changes {
		text.WriteString(show(project, change))
	}
	return text.String()
}

func show(project *load.Project, change patch.Change) string {
	name := load.Relative(project.Root(), change.Name())
	if change.From != "" && change.From != change.To {
		name += ", was " + load.Relative(project.Root(), change.From)
	}
	return "== " + name + "\n" + strings.ReplaceAll(string(goedit.Tidy(change.Before, change.After)), "\r", "␍")
}

// errorsOf returns the distinct messages of a project's errors in all its builds.
func errorsOf(t *testing.T, checker *lenient.Checker, project *load.Project) []string {
	own := slices.DeleteFunc(slices.Clone(project.Packages()), func(pkg *load.Package) bool { return !pkg.Own })
	var constraints []constraint.Expr
	for _, pkg := range own {
		for _, file := range pkg.Files {
			constraints = append(constraints, file.Constraint)
		}
	}
	cover, _ := builds.Cover(project.Host(), constraints)
	var messages []string
	for _, build := range cover {
		result, err := checker.Check(project, lenient.Request{Packages: own, Build: build, Tests: true, HostDependencies: true})
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range result.Files {
			for _, e := range file.Errors {
				messages = append(messages, e.Message)
			}
		}
	}
	slices.Sort(messages)
	return slices.Compact(messages)
}
