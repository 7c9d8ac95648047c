package rules_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/unknot-dev/unknot/internal/check/rules"
)

// leadsTo reports whether an import leads to a package, perhaps through the links.
func leadsTo(files []seededFile, first seededFile, to int, links []int) bool {
	return first.to == to || slices.Contains(links, first.to) && slices.ContainsFunc(files, func(next seededFile) bool {
		return next.from == first.to && !next.isTest && leadsTo(files, next, to, links)
	})
}

// TestStaleExceptions holds the warnings against every walk, and holds that to
// remove what they name changes no verdict.
func TestStaleExceptions(t *testing.T) {
	kinds := []struct {
		rule  string
		links []int // the packages that its chains go through
	}{
		{"forbid: {from: ./..., to: ./...}", nil},
		{"layers: [./p7, ./p5, ./p3, ./p0]", []int{1, 2, 4, 6}},
		{"forbid: {from: ./p0, to: [./p4, ./p7], transitive: true}", []int{1, 2, 3, 5, 6}},
	}
	stale, used := 0, 0
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(seed, 2))
		files := seededProject(random)
		kind := kinds[seed%3]
		tests := seed%2 == 0
		all := fmt.Sprintf("rules:\n- %s\n  tests: %t\n  except:\n", kind.rule, tests)
		cleaned := all
		var want []int
		for line := 5; line < 11; line++ {
			from := random.IntN(4)
			to := from + 1 + random.IntN(4)
			text := fmt.Sprintf("  - {from: ./p%d, to: ./p%d}\n", from, to)
			all += text
			if slices.ContainsFunc(files, func(f seededFile) bool {
				return f.from == from && (tests || !f.isTest) && leadsTo(files, f, to, kind.links)
			}) {
				cleaned += text
				used++
			} else {
				want = append(want, line)
				stale++
			}
		}
		var got []int
		others := slices.DeleteFunc(checkSeeded(t, files, all), func(f rules.Finding) bool {
			if f.Rule == "config" {
				got = append(got, f.Line)
			}
			return f.Rule == "config"
		})
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: warnings on the lines %v, want %v of\n%s%+v", seed, got, want, all, files)
		}
		if !slices.EqualFunc(others, checkSeeded(t, files, cleaned), func(a, b rules.Finding) bool { return a.Message == b.Message }) {
			t.Fatalf("seed %d: the findings change without the stale exceptions of\n%s%+v", seed, all, files)
		}
	}
	if stale < seeds || used < seeds {
		t.Errorf("only %d stale and %d used exceptions were tried", stale, used)
	}
}
