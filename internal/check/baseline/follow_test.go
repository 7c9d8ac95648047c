package baseline

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestFollow(t *testing.T) {
	// MOVED stands where the name must change.
	const text = `version: 1
findings:
  - {rule: layers, from: m/MOVED, via: m/MOVED, to: m/dbx, count: 2, uses: 5}
  - {rule: ignore, from: m/MOVED}
cycles:
  - {rule: import-cycle, edges: [{from: m/MOVED, to: m/a}, {from: m/a, to: m/MOVED}], below: [m/MOVED]}
  - {rule: acyclic, level: group, edges: [{from: m/db, to: a}, {from: a, to: m/db}]}
  - {rule: acyclic, level: file, edges: [{from: MOVED/a.go, to: MOVED/a.go}]}
  - {rule: recursion, edges: [{from: "(*m/MOVED.T[m/MOVED.K]).Scan", to: m/MOVED.walk$1}]}
`
	parse := func(name string) *Baseline {
		b, err := Parse("baseline", []byte(strings.ReplaceAll(text, "MOVED", name)))
		if err != nil {
			t.Fatal(err)
		}
		return b
	}
	renamePackage := func(path string) string {
		if path == "m/db" {
			return "m/store"
		}
		return path
	}
	renameFile := func(name string) string { return strings.Replace(name, "db/", "store/", 1) }
	got := parse("db").Follow(renamePackage, renameFile).Format()
	if diff := cmp.Diff(string(parse("store").Format()), string(got)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
