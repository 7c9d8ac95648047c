package check

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/check/rules"
)

// filtered is what the ignore comments and the baselines make of some findings.
type filtered struct {
	reported  []rules.Finding
	standing  []rules.Finding // all that no comment silences, with each chain of an import
	baselined int
}

// filter applies the ignore comments and the baselines, and adds the findings
// about the comments themselves.
func (r *run) filter(findings []rules.Finding) filtered {
	standing := slices.DeleteFunc(findings, func(f rules.Finding) bool { return r.ignores().Silences(f.Rule, f.Name, f.Position) })
	fresh, hidden := r.hideRecorded(standing)

	comments := slices.DeleteFunc(rules.JudgeComments(r.main, r.ran), r.main.IsExcluded)
	freshComments, hiddenComments := r.hideRecorded(comments)

	reported := withoutRepeats(append(fresh, freshComments...))
	all := withoutRepeats(slices.Concat(hidden, hiddenComments, reported))
	return filtered{reported, append(standing, comments...), len(all) - len(reported)}
}

// withoutRepeats sorts findings, and of the chains that start at one import keeps the first.
func withoutRepeats(findings []rules.Finding) []rules.Finding {
	compare := func(a, b rules.Finding) int {
		order := cmp.Or(a.Compare(b.Position), strings.Compare(a.Rule, b.Rule), a.Config.Compare(b.Config))
		if order == 0 && (!a.IsChain() || !b.IsChain()) {
			return cmp.Or(slices.Compare(a.Nodes, b.Nodes), strings.Compare(a.Message, b.Message))
		}
		return order
	}
	slices.SortStableFunc(findings, compare)
	return slices.CompactFunc(findings, func(a, b rules.Finding) bool { return compare(a, b) == 0 })
}

// fingerprint names each of the sorted findings by its rule and its packages or
// members, and by its place among those that share them.
func (r *run) fingerprint(findings []rules.Finding) {
	seen := map[string]int{}
	for i, f := range findings {
		about := f.Nodes
		if f.IsChain() {
			about = about[:2]
		} else if len(about) == 0 {
			about = []string{r.packageOf(f.File)}
		}
		identity := fmt.Sprintf("%q %q %q %q", f.Rule, f.Name, f.Level, about)
		seen[identity]++
		sum := sha256.Sum256(fmt.Append(nil, identity, seen[identity]))
		findings[i].Fingerprint = hex.EncodeToString(sum[:16])
	}
}

// packageOf names the package that holds a file, if any does.
func (r *run) packageOf(file string) string {
	for _, code := range r.codes {
		if pkg := code.PackageIn(filepath.Dir(file)); pkg != nil {
			return pkg.ID
		}
	}
	return ""
}
