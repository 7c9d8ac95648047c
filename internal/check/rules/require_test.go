package rules_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRequireAgainstBruteForce(t *testing.T) {
	found := 0
	for seed := range uint64(seeds) {
		files := seededProject(rand.New(rand.NewPCG(seed, 1)))
		tests := []string{"false", "true", "only"}[seed%3]
		from := []string{"./...", "[./..., '!file:generated']", "file:generated"}[seed/3%3]
		var want []string
		for _, pkg := range []int{0, 1, 2, 5, 6, 7} {
			isAsked := tests != "only" && from != "file:generated" // by the file with no import
			hasImport := false
			for _, f := range files {
				isRead := tests == "true" || f.isTest == (tests == "only")
				isPicked := from == "./..." || f.isGenerated == (from == "file:generated")
				if f.from == pkg && isRead && isPicked {
					isAsked = true
					hasImport = hasImport || f.to == 3 || f.to == 4
				}
			}
			if isAsked && !hasImport && pkg != 6 {
				want = append(want, fmt.Sprint("m/p", pkg))
			}
		}
		config := fmt.Sprintf("rules: [{require: {from: %s, to: [./p3, ./p4]}, tests: %s, except: {from: ./p6, to: ./p3}}]", from, tests)
		if got := packagesWith(checkSeeded(t, files, config), "require"); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v for %s in %+v", seed, got, want, config, files)
		}
		found += len(want)
	}
	if found < seeds {
		t.Errorf("only %d packages lacked the import", found)
	}
}
