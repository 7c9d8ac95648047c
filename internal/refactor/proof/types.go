package proof

import (
	"fmt"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// checkTypes refuses a plan that adds a type error in some build.
func (c *change) checkTypes() (Proof, error) {
	var proof Proof
	r := c.reach()
	all := r.builds(c.after.Code.Host())
	for i, build := range all {
		dirs := r.dirs
		if c.movesOnlyPackages() {
			dirs = c.withNewFiles(r.dirs, build, all[:i])
		} else if i > 0 && r.isAlikeEverywhere {
			dirs = r.varying
		}
		part, err := c.checkBuild(dirs, build)
		if err != nil {
			return proof, err
		}
		proof.add(part)
	}

	headers := headersOf(c.after.Code)
	unheld := r.strays
	for _, file := range c.files {
		if f, ok := headers[file.To]; ok && !slices.ContainsFunc(all, func(b builds.Build) bool { return b.Holds(f.Constraint) }) {
			unheld = append(unheld, file.To)
		}
	}
	for i, name := range unheld {
		unheld[i] = c.after.short(name)
	}
	if len(unheld) > 0 {
		proof.Unchecked = append(proof.Unchecked, refactor.SomeOf(unheld)+", which no build holds")
	}
	return proof, nil
}

func (c *change) movesOnlyPackages() bool {
	isOther := func(s refactor.Step) bool { return s.Kind != refactor.MovePackage }
	return len(c.plan.Steps) > 0 && !slices.ContainsFunc(c.plan.Steps, isOther)
}

// withNewFiles returns the folders for which a build holds other files than
// each earlier one did. A package that moves whole declares in every build what
// it did before, so the other folders would only be checked twice.
func (c *change) withNewFiles(dirs map[string]bool, build builds.Build, earlier []builds.Build) map[string]bool {
	fresh := map[string]bool{}
	for _, pkg := range slices.Concat(packagesIn(c.before.Code, dirs), packagesIn(c.after.Code, dirs)) {
		isRepeated := slices.ContainsFunc(earlier, func(other builds.Build) bool {
			return !slices.ContainsFunc(pkg.Files, func(f load.File) bool { return build.Holds(f.Constraint) != other.Holds(f.Constraint) })
		})
		fresh[pkg.Dir] = fresh[pkg.Dir] || !isRepeated
	}
	return fresh
}

func (c *change) checkBuild(dirs map[string]bool, build builds.Build) (Proof, error) {
	name := describe(build, c.after.Code.Host())
	c.after.Code.Options().Progress("checking the plan for " + name)
	after, err := c.after.check(dirs, build)
	if err != nil {
		return Proof{}, err
	}
	proof := Proof{Builds: []string{name}}
	if errs := errorsOf(after); len(errs) > 0 {
		before, err := c.before.check(dirs, build)
		if err != nil {
			return Proof{}, err
		}
		if e, ok := firstNew(errs, errorsOf(before)); ok {
			return Proof{}, refactor.Refuse("it would not compile for %s: %s:%d: %s",
				name, c.after.short(e.Position.Filename), e.Position.Line, strings.Join(strings.Fields(e.Message), " "))
		}
		proof.HadErrors = []string{name}
	}
	if len(after.Unavailable) > 0 {
		return Proof{Unchecked: []string{fmt.Sprintf("%s in full, for want of %s", name, refactor.SomeOf(after.Unavailable))}}, nil
	}
	return proof, nil
}

func (s *State) check(dirs map[string]bool, build builds.Build) (*lenient.Result, error) {
	packages := slices.DeleteFunc(packagesIn(s.Code, dirs), func(pkg *load.Package) bool { return !pkg.In(build) })
	return s.Checker.Check(s.Code, lenient.Request{Packages: packages, Build: build, Tests: true})
}

// errorsOf leaves out the imports of missing dependencies, since moved code
// takes a copy of such an import along.
func errorsOf(result *lenient.Result) []lenient.Error {
	var errs []lenient.Error
	for _, f := range result.Files {
		errs = append(errs, f.Errors...)
	}
	return slices.DeleteFunc(errs, func(e lenient.Error) bool {
		rest, ok := strings.CutPrefix(e.Message, "could not import ")
		path, _, _ := strings.Cut(rest, " ")
		return ok && slices.ContainsFunc(result.Unavailable, func(missing string) bool { return strings.HasSuffix(missing, path) })
	})
}

// firstNew returns an error that has no counterpart among the old ones.
func firstNew(errs, old []lenient.Error) (lenient.Error, bool) {
	left := map[string]int{}
	for _, e := range old {
		left[gist(e)]++
	}
	for _, e := range errs {
		if left[gist(e)] == 0 {
			return e, true
		}
		left[gist(e)]--
	}
	return lenient.Error{}, false
}

var qualifierOrPlace = lazy.Regexp(`("[^" ]+"|[\pL\pN_./-]+)\.|\S+:\d+(:\d+)?`)

// gist returns what stays of an error's message when its code moves, which
// changes qualifiers and places, and exports names.
func gist(e lenient.Error) string {
	return strings.ToLower(qualifierOrPlace().ReplaceAllString(e.Message, ""))
}

// describe names a build by its system, and by what else sets it apart from the host's.
func describe(build, host builds.Build) string {
	name := build.OS
	if build.Arch != host.Arch {
		name += "/" + build.Arch
	}
	for setting := range strings.FieldsSeq(build.Describe(host)) {
		isPort := strings.HasPrefix(setting, "GOOS=") || strings.HasPrefix(setting, "GOARCH=")
		isUsual := setting == "CGO_ENABLED=0" && (build.OS != host.OS || build.Arch != host.Arch)
		if !isPort && !isUsual {
			name += " " + setting
		}
	}
	return name
}
