package builds

import (
	"go/build/constraint"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A Build is one choice of platform and tags.
type Build struct {
	OS, Arch string
	Level    string   // of the processor, as in GOAMD64=v3; empty for the default
	Minor    int      // of the Go version: 26 for Go 1.26
	Tags     []string // every other tag that is on, "cgo" among them
	GOROOT   string   // the Go tree that says which other ports there are

	lacksCgo bool // the port cannot have it
}

// Holds reports whether the build has a file with the given constraint.
func (b Build) Holds(x constraint.Expr) bool {
	return x == nil || x.Eval(func(tag string) bool {
		on, _ := b.fixed(tag)
		return on || slices.Contains(b.Tags, canonical(tag))
	})
}

// fixed returns the value of a tag that the platform or toolchain decides.
func (b Build) fixed(tag string) (on, isFixed bool) {
	switch {
	case tag == b.OS, tag == b.Arch, tag == parentOS[b.OS], tag == "gc":
		return true, true
	case tag == "unix":
		return slices.Contains(unixOS, b.OS), true
	case tag == "ignore", tag == "gccgo", slices.Contains(knownOS, tag), slices.Contains(knownArch, tag):
		return false, true
	case tag == "cgo":
		return false, b.lacksCgo
	}
	prefix, suffix, dotted := strings.Cut(tag, ".")
	switch {
	case !dotted:
		return false, false
	case prefix == "go1":
		minor, err := strconv.Atoi(suffix)
		return err == nil && minor <= b.Minor, err == nil
	case prefix == b.Arch:
		return b.feature(suffix)
	}
	// A processor feature such as amd64.v3 needs its architecture.
	return false, slices.Contains(knownArch, prefix)
}

// canonical resolves the one alias among tags.
func canonical(tag string) string {
	if tag == "boringcrypto" {
		return "goexperiment.boringcrypto"
	}
	return tag
}

// Describe says how to get from the host's build to b, in the words of the
// go command: "GOOS=windows -tags=e2e". It is empty if they are the same.
func (b Build) Describe(host Build) string {
	var words, added, dropped []string
	if b.OS != host.OS {
		words = append(words, "GOOS="+b.OS)
	}
	if b.Arch != host.Arch {
		words = append(words, "GOARCH="+b.Arch)
	}
	if b.level() != host.movedLevel(b.Arch) {
		words = append(words, LevelVariable(b.Arch)+"="+b.level())
	}
	for _, tag := range slices.Sorted(slices.Values(slices.Concat(b.Tags, host.Tags))) {
		on := slices.Contains(b.Tags, tag)
		_, isFixed := b.fixed(tag)
		switch {
		case isFixed, on == slices.Contains(host.Tags, tag):
		case tag == "cgo" && on:
			words = append(words, "CGO_ENABLED=1")
		case tag == "cgo":
			words = append(words, "CGO_ENABLED=0")
		case on:
			added = append(added, tag)
		default:
			dropped = append(dropped, "!"+tag)
		}
	}
	if len(added) > 0 {
		words = append(words, "-tags="+strings.Join(added, ","))
	}
	return strings.Join(append(words, dropped...), " ")
}

// Simplify returns b with as much as it can set as the host has it, while every
// one of the constraints still holds.
func (b Build) Simplify(host Build, constraints []constraint.Expr) Build {
	holdsAll := func(b Build) bool {
		return !slices.ContainsFunc(constraints, func(x constraint.Expr) bool { return !b.Holds(x) })
	}
	for changed := true; changed; {
		changed = false
		for _, simpler := range b.stepsTowards(host) {
			if holdsAll(simpler) {
				b = simpler
				changed = true
				break
			}
		}
	}
	return b
}

// stepsTowards returns the builds that take one tag, or the level, from the host.
func (b Build) stepsTowards(host Build) []Build {
	var steps []Build
	for _, tag := range slices.Concat(b.Tags, host.Tags) {
		on := slices.Contains(host.Tags, tag)
		if _, isFixed := b.fixed(tag); !isFixed && on != slices.Contains(b.Tags, tag) {
			steps = append(steps, b.with(tag, on))
		}
	}
	if level := host.movedLevel(b.Arch); level != b.level() {
		b.Level = level
		steps = append(steps, b)
	}
	return steps
}

// with returns b with one tag turned on or off.
func (b Build) with(tag string, on bool) Build {
	b.Tags = slices.DeleteFunc(slices.Clone(b.Tags), func(t string) bool { return t == tag })
	if on {
		b.Tags = append(b.Tags, tag)
	}
	return b
}

// withAll returns b with each of the tags set as given.
func (b Build) withAll(tags map[string]bool) Build {
	for _, tag := range slices.Sorted(maps.Keys(tags)) {
		b = b.with(tag, tags[tag])
	}
	return b
}

// onEveryPort returns b on each port, its own first, with those of its tags
// that the port leaves free.
func (b Build) onEveryPort() []Build {
	var all []Build
	for _, p := range portsOf(b.GOROOT) {
		moved := Build{OS: p.os, Arch: p.arch, Level: b.movedLevel(p.arch), Minor: b.Minor, GOROOT: b.GOROOT, lacksCgo: !p.cgo}
		for _, tag := range b.Tags {
			if _, isFixed := moved.fixed(tag); !isFixed {
				moved.Tags = append(moved.Tags, tag)
			}
		}
		at := len(all)
		if p.os == b.OS && p.arch == b.Arch {
			at = 0
		}
		all = slices.Insert(all, at, moved)
	}
	return all
}

// platformsFor returns b on each port, and at each processor level where one
// of the constraints names a level of the port's architecture.
func (b Build) platformsFor(constraints []constraint.Expr) []Build {
	named := map[string]bool{}
	for _, x := range constraints {
		eachTag(x, true, func(tag string, _ bool) {
			if prefix, _, dotted := strings.Cut(tag, "."); dotted {
				named[prefix] = true
			}
		})
	}
	var all []Build
	for _, moved := range b.onEveryPort() {
		if named[moved.Arch] {
			all = append(all, moved.atEveryLevel()...)
		} else {
			all = append(all, moved)
		}
	}
	return all
}
