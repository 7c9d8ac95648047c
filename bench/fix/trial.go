package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// An outcome is how one trial went.
type outcome struct {
	// isInvalid is set if the seed made a variable's initialiser need itself. That would not compile in one package either.
	isInvalid bool

	// isHeld is set if fix has shown that code which may not move ties the two packages.
	isHeld bool

	hasPlan bool
	added   int // lines
	seconds float64
	detail  string   // the steps, or why there is no plan, or what failed
	passed  []string // of build, vet and test
	failed  string
}

func (o outcome) String() string {
	switch {
	case o.isInvalid:
		return "invalid, for an initialization cycle"
	case o.isHeld:
		return fmt.Sprintf("HELD, %.1f s: %s", o.seconds, o.detail)
	case !o.hasPlan:
		return fmt.Sprintf("NO PLAN, %.1f s: %s", o.seconds, o.detail)
	case o.failed != "":
		return "go " + o.failed + " FAILS: " + o.detail
	}
	return fmt.Sprintf("+%d lines, %.1f s, %v: %s", o.added, o.seconds, o.passed, o.detail)
}

// A result is what unknot fix prints.
type result struct {
	Plans []struct {
		Steps []struct{ Summary string }
		Files []struct {
			File, From string
			Added      int
		}
	}
	Unfixed []struct{ Reasons []string }
	Diff    string
}

// trial seeds a cycle, has it fixed, judges the result, and puts the project back.
func (b *bench) trial(number int, s seed) (o outcome, err error) {
	seeded, err := s.patch()
	if err != nil {
		return o, err
	}
	seedDiff, err := seeded.Diff(b.dir)
	if err != nil {
		return o, err
	}
	if err := seeded.Write(context.Background()); err != nil {
		return o, err
	}
	touched := []string{s.low.functions[s.function]}
	defer func() { err = errors.Join(err, b.restore(touched)) }()

	var r result
	var complaint strings.Builder
	ctx, cancel := context.WithTimeout(context.Background(), b.timeout)
	defer cancel()
	fix := exec.CommandContext(ctx, b.unknot, "fix", "--write", "--format", "json")
	fix.Cancel = func() error { return fix.Process.Signal(os.Interrupt) }
	fix.Dir = b.dir
	fix.Stderr = &complaint
	out, err := fix.Output()
	if fix.ProcessState == nil {
		return o, err
	}
	o.seconds = (fix.ProcessState.UserTime() + fix.ProcessState.SystemTime()).Seconds()
	_ = json.Unmarshal(out, &r) // without a plan, the complaint tells why
	for _, plan := range r.Plans {
		for _, file := range plan.Files {
			o.added += file.Added
			touched = append(touched, filepath.Join(b.dir, file.File), filepath.Join(b.dir, cmp.Or(file.From, file.File)))
		}
	}
	if err := b.keepPatches(number, seedDiff, r.Diff); err != nil {
		return o, err
	}
	o.hasPlan = len(r.Plans) > 0 && len(r.Unfixed) == 0
	if !o.hasPlan {
		o.detail = fmt.Sprint(r.Unfixed, complaint.String())
		o.isInvalid = strings.Contains(o.detail, "no move can end that")
		o.isHeld = strings.Contains(o.detail, "no move can end it")
		return o, nil
	}
	var steps []string
	for _, plan := range r.Plans {
		for _, step := range plan.Steps {
			steps = append(steps, step.Summary)
		}
	}
	o.detail = strings.Join(steps, "; ")
	return o, b.judge(&o, number, touched)
}

func (b *bench) keepPatches(number int, seed, fix string) error {
	if b.keep == "" {
		return nil
	}
	name := filepath.Join(b.keep, fmt.Sprint(filepath.Base(b.original), "-", number))
	return errors.Join(
		os.MkdirAll(b.keep, 0o777),
		os.WriteFile(name+"-seed.patch", []byte(seed), 0o666),
		os.WriteFile(name+"-fix.patch", []byte(fix), 0o666),
	)
}

// judge builds and vets the touched packages and their importers, and tests the
// touched ones. What fails in the untouched project too does not count.
func (b *bench) judge(o *outcome, number int, touched []string) error {
	if number >= b.builds {
		return nil
	}
	packages, err := listPackages(b.dir)
	if err != nil {
		return err
	}
	var own, affected []string
	for _, pkg := range packages {
		if slices.ContainsFunc(touched, func(name string) bool { return filepath.Dir(name) == pkg.Dir }) {
			own = append(own, pkg.ImportPath)
		}
	}
	for _, pkg := range packages {
		uses := slices.Concat([]string{pkg.ImportPath}, pkg.Imports, pkg.TestImports, pkg.XTestImports)
		if slices.ContainsFunc(uses, func(path string) bool { return slices.Contains(own, path) }) {
			affected = append(affected, pkg.ImportPath)
		}
	}
	steps := [][]string{append([]string{"build"}, affected...), append([]string{"vet"}, affected...)}
	if number < b.tests {
		steps = append(steps, append([]string{"test", "-short", "-vet=off"}, own...))
	}
	var complaints [][]string
	for _, args := range steps {
		complaints = append(complaints, b.complaints(args))
	}
	if err := b.restore(touched); err != nil {
		return err
	}
	for i, args := range steps {
		fresh := complaints[i]
		if len(fresh) > 0 {
			old := b.complaints(slices.DeleteFunc(args, func(arg string) bool { return slices.Contains(own, arg) && !b.has(arg) }))
			fresh = slices.DeleteFunc(fresh, func(line string) bool { return slices.Contains(old, line) })
		}
		if len(fresh) > 0 {
			o.failed = args[0]
			o.detail += "\n\t" + strings.Join(fresh, "\n\t")
			break
		}
		o.passed = append(o.passed, args[0])
	}
	return nil
}

func (b *bench) has(importPath string) bool {
	return slices.ContainsFunc(b.packages, func(pkg *goPackage) bool { return pkg.ImportPath == importPath })
}

var (
	failedTest = regexp.MustCompile(`(?m)^--- FAIL: \S+|^panic: |^FAIL.*\[\w+ failed\]`)
	place      = regexp.MustCompile(`(?m)^(\S+\.go:\d+(:\d+)?: |#.*)`)
)

// complaints runs the go command, and returns what it finds wrong, without places and times.
func (b *bench) complaints(args []string) []string {
	cmd := exec.Command("go", args...)
	cmd.Dir = b.dir
	out, err := cmd.CombinedOutput()
	if err == nil {
		return nil
	}
	if args[0] == "test" {
		return append(failedTest.FindAllString(string(out), -1), err.Error())
	}
	lines := strings.FieldsFunc(place.ReplaceAllString(string(out), ""), func(r rune) bool { return r == '\n' })
	return append(lines, err.Error())
}

// restore gives files the content that the original project has, or removes them.
func (b *bench) restore(names []string) error {
	for _, name := range names {
		content, err := os.ReadFile(b.original + strings.TrimPrefix(name, b.dir))
		if errors.Is(err, fs.ErrNotExist) {
			_ = os.Remove(name)               // it may be listed twice
			_ = os.Remove(filepath.Dir(name)) // if it is empty now
			continue
		}
		if err := errors.Join(err, os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, content, 0o666)); err != nil {
			return err
		}
	}
	return nil
}
