package baseline

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/scc"
)

const sample = preamble + `version: 1

findings:
  - {rule: forbid, from: m/a, to: net/http, count: 2, uses: 5}
  - {rule: layers, from: m/a, via: m/helper, to: m/web}
  - {rule: layers, from: m/b}

cycles:
  - rule: acyclic
    level: func
    build: linux/amd64
    edges:
      - {from: "(*m.T).F", to: m.g}
      - {from: m.g, to: "(*m.T).F"}
    below:
      - m.h
`

func mustParse(t *testing.T, text string) *Baseline {
	t.Helper()
	b, err := Parse("b", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestMergedFileIsTidied(t *testing.T) {
	merged := strings.Replace(sample, "findings:\n", "findings:\n  - {rule: layers, from: m/b}\n  - {to: net/http, rule: forbid, from: m/a}\n", 1) +
		"  - {rule: acyclic, level: func, edges: [{from: m.g, to: \"(*m.T).F\"}]}\n"
	if got := mustParse(t, strings.ReplaceAll(merged, "\n", "\r\n")).Format(); string(got) != sample {
		t.Errorf("got:\n%s", got)
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"":                     "b:1: the file is empty",
		"findings: []":         `b:1:1: the baseline needs the key "version"`,
		"version: 2\nother: 1": "b:1:10: version 2 is newer",
		"version: 1\nfindings:\n- {rule: a, from: b, count: -1}":       `b:3:29: "count" must be a whole number`,
		"version: 1\nfindings:\n- {rule: a, form: b}":                  `b:3:13: unknown key "form" in a finding; did you mean "from"?`,
		"version: 1\ncycles:\n- {rule: a, edges: [a]}":                 "b:3:21: an edge must be a mapping",
		"version: 1\nfindings:\n<<<<<<< a\n- {}\n=======\n>>>>>>> b\n": "b:3: a merge conflict",
		sample + strings.Repeat("#", MaxBytes):                         "b: the file is larger than the limit of 16 MiB",
	} {
		if b, err := Parse("b", []byte(text)); b != nil || err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %s", text, err, want)
		}
	}
}

// only is a view of one package's entries, and of no cycle.
type only string

func (o only) SawEntry(e Entry) bool { return e.From == string(o) }
func (only) SawCycle(Cycle) bool     { return false }

func TestPruneAndUpdateKeepWhatTheyDidNotSee(t *testing.T) {
	found := mustParse(t, "version: 1\nfindings: [{rule: forbid, from: m/a, to: net/http, uses: 9}, {rule: allow, from: m/a, to: os}]")
	chain := "  - {rule: layers, from: m/a, via: m/helper, to: m/web}\n"

	pruned, fixed := mustParse(t, sample).Prune(found, only("m/a"))
	if got, want := string(pruned.Format()), strings.NewReplacer(chain, "", "count: 2, ", "").Replace(sample); got != want {
		t.Errorf("pruned:\n%s", got)
	}
	if want := []string{"forbid: m/a -> net/http (1 of 2)", "layers: m/a -> m/helper -> ... -> m/web"}; !slices.Equal(fixed, want) {
		t.Errorf("fixed: %q", fixed)
	}

	updated, added := mustParse(t, sample).Update(found, only("m/a"))
	want := strings.NewReplacer(chain, "", "count: 2, uses: 5", "uses: 9", "findings:\n", "findings:\n  - {rule: allow, from: m/a, to: os}\n").Replace(sample)
	if got := string(updated.Format()); got != want || added != 1 {
		t.Errorf("added %d:\n%s", added, got)
	}
}

func TestManyChainsAreOneEntry(t *testing.T) {
	chains := func(first, last int) *Baseline {
		b := &Baseline{}
		for end := first; end <= last; end++ {
			b.Add(Entry{"layers", "a", "helper", fmt.Sprint(end)}, Amount{Count: 1})
		}
		b.JoinChains()
		return b
	}
	few, many := chains(1, MaxChains), chains(5, 5+MaxChains)
	other := Entry{"layers", "a", "helper", "other"}
	if few.Len() != MaxChains || many.Len() != 1 || few.Allows(other, 1, nil) || !many.Allows(other, 1, nil) {
		t.Errorf("few:\n%s\nmany:\n%s", few.Format(), many.Format())
	}
	// The search for chains stops past the limit, so it proves none of them fixed.
	for _, pair := range [][2]*Baseline{{few, many}, {many, few}} {
		if pruned, fixed := pair[0].Prune(pair[1], only("a")); len(fixed) > 0 || !bytes.Equal(pruned.Format(), pair[0].Format()) {
			t.Errorf("fixed %q, leaving\n%s", fixed, pruned.Format())
		}
	}
	if _, fixed := many.Prune(&Baseline{}, only("a")); !slices.Equal(fixed, []string{"layers: a -> helper -> ..."}) {
		t.Errorf("fixed %q", fixed)
	}
}

// cyclesOf returns the cycles of a graph as a rule would record them.
func cyclesOf(n int, arcs []scc.Arc) []Cycle {
	g := scc.New(n, arcs)
	strong := g.Strong(scc.Default)
	cycles := make([]Cycle, strong.Count)
	for _, a := range arcs {
		if c := strong.Of[a.From]; c == strong.Of[a.To] {
			cycles[c].Edges = append(cycles[c].Edges, Edge{fmt.Sprint(a.From), fmt.Sprint(a.To)})
			for v := range g.QuickSearch(a.From) {
				if strong.Of[v] != c {
					cycles[c].Below = append(cycles[c].Below, fmt.Sprint(v))
				}
			}
		}
	}
	return slices.DeleteFunc(cycles, func(c Cycle) bool { return c.Edges == nil })
}

// TestRatchet records the cycles of a graph, then takes an arc away or adds one.
func TestRatchet(t *testing.T) {
	const n = 7
	arc := rapid.Custom(func(t *rapid.T) scc.Arc {
		from := rapid.Int32Range(0, n-1).Draw(t, "from")
		return scc.Arc{From: from, To: (from + rapid.Int32Range(1, n-1).Draw(t, "step")) % n}
	})
	rapid.Check(t, func(t *rapid.T) {
		arcs := rapid.SliceOfNDistinct(arc, 6, 14, rapid.ID).Draw(t, "arcs")
		var b Baseline
		for _, c := range cyclesOf(n, arcs[1:]) {
			b.AddCycle(c)
		}
		for _, c := range cyclesOf(n, arcs[2:]) {
			if fresh, _ := b.NewEdges(c); len(fresh) > 0 {
				t.Fatalf("a smaller cycle has new edges: %v", c)
			}
		}
		added := Edge{fmt.Sprint(arcs[0].From), fmt.Sprint(arcs[0].To)}
		for _, c := range cyclesOf(n, arcs) {
			fresh, likely := b.NewEdges(c)
			at := slices.Index(c.Edges, added)
			if (at >= 0) != (len(fresh) > 0) {
				t.Fatalf("new edges of %v: %v", c, fresh)
			}
			if grew := at >= 0 && len(fresh) < len(c.Edges); grew && (likely != 1 || fresh[0] != at) {
				t.Fatalf("%v was added to %v, but the first %d of %v are blamed", added, c, likely, fresh)
			}
		}
	})
}

// FuzzParse checks that what can be read is written in a form that reads the same.
func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Add("version: 1\nfindings: &a {rule: \"\\e\", from: 'no', uses: 3}\ncycles: {rule: ' ', edges: {from: a, to: a}, below: x}")
	f.Fuzz(func(t *testing.T, text string) {
		if b, err := Parse("b", []byte(text)); err == nil {
			if first := b.Format(); !bytes.Equal(first, mustParse(t, string(first)).Format()) {
				t.Fatalf("not stable:\n%s", first)
			}
		}
	})
}
