package untangle_test

import (
	"errors"
	"flag"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/refactor/untangle"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient/testproject"
	"github.com/unknot-dev/unknot/scc"
)

var (
	firstSeed = flag.Uint64("first-seed", 0, "the seed of the first generated program")
	programs  = flag.Uint64("programs", 12, "how many programs to generate")
)

// A program whose declarations are scattered over packages must print, once its
// cycles are fixed, what it prints as one package. Any candidate must do, so odd
// seeds take one at random.
func TestScatteredProgramsKeepTheirOutput(t *testing.T) {
	tangled := 0
	for seed := *firstSeed; seed < *firstSeed+*programs; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := generate(seed)
			archive := p.whole("whole") + p.scattered("parts")
			project := testproject.Open(t, archive)
			fixed := patch.New(project.Files())
			checker := lenient.NewChecker(t.Context(), project)
			var steps []string
			for findTangle(project) != nil {
				candidates, whyNot := propose(t, untangle.Request{Checker: checker, Project: project})
				if seed%2 == 1 {
					p.random.Shuffle(len(candidates), func(i, j int) { candidates[i], candidates[j] = candidates[j], candidates[i] })
				}
				plan := firstPlan(t, candidates, &whyNot)
				if plan == nil || len(steps) > 20 {
					t.Fatalf("no end after %q: %q\n%s", steps, whyNot, archive)
				}
				steps = append(steps, plan.Steps[0].Summary)
				fixed.Append(plan.Patch)
				project = reopen(t, project, fixed)
			}
			if len(steps) == 0 {
				return
			}
			tangled++
			diff, _ := fixed.Diff(project.Root())
			if err := fixed.Write(t.Context()); err != nil {
				t.Fatal(err)
			}
			if got, want := outputs(t, project.Root()); got != want {
				t.Errorf("got %s, want %s after %q\n%s\n%s", got, want, steps, p.scattered("parts"), diff)
			}
		})
	}
	if tangled == 0 {
		t.Error("no program had a cycle")
	}
}

func findTangle(project *load.Project) []*load.Package {
	components := scc.Find(project.Packages(), func(pkg *load.Package) []*load.Package {
		var imported []*load.Package
		for _, file := range pkg.Files {
			for _, spec := range file.Imports {
				imported = append(imported, spec.Package)
			}
		}
		return imported
	})
	if i := slices.IndexFunc(components, func(c []*load.Package) bool { return len(c) > 1 }); i >= 0 {
		return components[i]
	}
	return nil
}

// propose returns all that is proposed for the project's first tangle.
func propose(t *testing.T, request untangle.Request) (candidates []refactor.Candidate, whyNot []string) {
	proposal, err := untangle.Propose(request, findTangle(request.Project))
	if err != nil {
		t.Fatal(err)
	}
	candidates = slices.Collect(proposal.Candidates)
	return candidates, proposal.WhyNot()
}

func firstPlan(t *testing.T, candidates []refactor.Candidate, whyNot *[]string) *refactor.Plan {
	for _, candidate := range candidates {
		plan, err := candidate.Build(t.Context())
		if err == nil {
			return plan
		}
		if _, isRefusal := errors.AsType[*refactor.Refusal](err); !isRefusal {
			t.Fatalf("%s: %v", candidate.Summary, err)
		}
		*whyNot = append(*whyNot, err.Error())
	}
	return nil
}

func reopen(t *testing.T, project *load.Project, edits *patch.Patch) *load.Project {
	options := project.Options()
	options.Files = edits.Files()
	reopened, err := load.Open(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return reopened
}

// outputs returns what the scattered and the whole program print.
func outputs(t *testing.T, root string) (scattered, whole string) {
	bin := t.TempDir()
	run := func(name string, args ...string) (string, error) {
		command := exec.CommandContext(t.Context(), name, args...)
		command.Dir = root
		output, err := command.CombinedOutput()
		return strings.TrimSpace(string(output)), err
	}
	if output, err := run("go", "build", "-ldflags=-s -w", "-o", bin, "./..."); err != nil {
		return output, "a build"
	}
	scattered, _ = run(filepath.Join(bin, "main")) // a failure shows in the output
	whole, err := run(filepath.Join(bin, "whole"))
	if err != nil {
		t.Fatalf("%v: %s", err, whole)
	}
	return scattered, whole
}
