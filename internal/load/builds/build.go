// Package builds reasons about build constraints: which files one build
// holds, and whether some real build holds a set of imports together.
//
// A real build is a port of `go tool dist list`, with or without cgo where the
// port has it, and with any custom tags except "ignore". The compiler is gc
// and the release tags are those of the Go version in use.
//
// Throughout, a nil constraint holds in every build.
package builds

import (
	"go/build/constraint"
	"slices"
	"strconv"
	"strings"
)

// A Build is one choice of platform and tags.
type Build struct {
	OS, Arch string
	Minor    int      // of the Go version: 26 for Go 1.26
	Tags     []string // every other tag that is on, "cgo" among them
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
	case tag == b.OS, tag == b.Arch, tag == parentOS[b.OS], tag == "gc", tag == b.Arch+".v1":
		return true, true
	case tag == "unix":
		return slices.Contains(unixOS, b.OS), true
	case tag == "ignore", tag == "gccgo", slices.Contains(knownOS, tag), slices.Contains(knownArch, tag):
		return false, true
	case tag == "cgo":
		return false, slices.Contains(ports, port{b.OS, b.Arch, false})
	}
	prefix, suffix, dotted := strings.Cut(tag, ".")
	if minor, err := strconv.Atoi(suffix); prefix == "go1" && err == nil {
		return minor <= b.Minor, true
	}
	// A processor feature such as amd64.v3 needs its architecture.
	return false, dotted && prefix != b.Arch && slices.Contains(knownArch, prefix)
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

// Simplify returns b with as many tags as it can set as the host has them,
// while every one of the constraints still holds.
func (b Build) Simplify(host Build, constraints []constraint.Expr) Build {
	for changed := true; changed; {
		changed = false
		for _, tag := range slices.Concat(b.Tags, host.Tags) {
			on := slices.Contains(host.Tags, tag)
			if _, isFixed := b.fixed(tag); isFixed || on == slices.Contains(b.Tags, tag) {
				continue
			}
			simpler := b.with(tag, on)
			if !slices.ContainsFunc(constraints, func(x constraint.Expr) bool { return !simpler.Holds(x) }) {
				b, changed = simpler, true
			}
		}
	}
	return b
}

// with returns b with one tag turned on or off.
func (b Build) with(tag string, on bool) Build {
	b.Tags = slices.DeleteFunc(slices.Clone(b.Tags), func(t string) bool { return t == tag })
	if on {
		b.Tags = append(b.Tags, tag)
	}
	return b
}

// onEveryPort returns b on each port, its own first, with those of its tags
// that the port leaves free.
func (b Build) onEveryPort() []Build {
	var all []Build
	for _, p := range ports {
		moved := Build{OS: p.os, Arch: p.arch, Minor: b.Minor}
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
