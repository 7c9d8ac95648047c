package report

import (
	"encoding/json"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

func graphAs(t rapid.TB, format Format, g *callgraph.Graph) string {
	t.Helper()
	var out strings.Builder
	if err := Graph(&out, analyzer.NewShape(g, scc.Default).Picture(analyzer.View{Cuts: true}), Options{Format: format}); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestDigraphReadsBack(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"a", "b", " ", `"`, `\`, "\n", "\x00", "\xff", "é", "\u00a0", "\u3000", "\ufeff", "\ufffd"})
	name := rapid.Map(rapid.SliceOfN(pieces, 0, 3), func(p []string) callgraph.Node { return callgraph.Node{Name: strings.Join(p, "")} })
	rapid.Check(t, func(t *rapid.T) {
		nodes := rapid.SliceOfN(name, 1, 6).Draw(t, "nodes")
		node := rapid.IntRange(0, len(nodes)-1)
		edge := rapid.Custom(func(t *rapid.T) callgraph.Edge {
			return callgraph.Edge{From: node.Draw(t, "from"), To: node.Draw(t, "to")}
		})
		want := callgraph.New("", nodes, rapid.SliceOfN(edge, 0, 6).Draw(t, "edges"))
		got, err := callgraph.Parse("graph", strings.NewReader(graphAs(t, FormatDigraph, want)))
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got, cmpopts.IgnoreUnexported(callgraph.Graph{}), cmpopts.EquateEmpty()); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestDiagramLabelsStayText(t *testing.T) {
	for text, want := range map[string][2]string{
		"":           {`""`, `" "`},
		"a_b/c-d.E":  {`"a_b/c-d.E"`, `"a_b/c-d.E"`},
		`"\N &lt;`:   {`"\"\\N &amp;lt;"`, `"#34;#92;N #38;lt#59;"`},
		"1. _`<b>\n": {"\"1. _`<b>\\\\n\"", `"#49;. #95;#96;#60;b#62;#92;n"`},
		"fa:fa-x $$": {`"fa:fa-x $$"`, `"fa#58;fa-x #36;#36;"`},
	} {
		if got := [2]string{dotLabel(text), mermaidLabel(text)}; got != want {
			t.Errorf("%q becomes %s, want %s", text, got, want)
		}
	}
}

func TestNamesDoNotEndThePagesScript(t *testing.T) {
	page := graphAs(t, FormatHTML, callgraph.New("", []callgraph.Node{{Name: awkward + "<!--<script>"}}, nil))
	_, data, _ := strings.Cut(page, `type="application/json">`)
	data, _, _ = strings.Cut(data, "</script>")
	if got := decoded[pageData](t, json.Unmarshal, data).Boxes[1].Name; got != shownAwkward+"<!--<script>" {
		t.Errorf("the name is %q", got)
	}
	if opened, closed := strings.Count(page, "<script"), strings.Count(page, "</script"); opened != 2 || closed != 2 {
		t.Errorf("the page opens %d scripts and closes %d", opened, closed)
	}
}

func TestEveryPageFileIsUsed(t *testing.T) {
	entries, err := pageFiles.ReadDir("page")
	if err != nil {
		t.Fatal(err)
	}
	used := slices.Sorted(slices.Values(slices.Concat(pageScripts, pageStyles, []string{"page.html"})))
	if diff := cmp.Diff(mapped(entries, fs.DirEntry.Name), used); diff != "" {
		t.Error(diff)
	}
}

func TestAnIncompleteGraphSaysSo(t *testing.T) {
	g := callgraph.New("", nil, nil)
	g.Skipped = []callgraph.Skip{{Package: "m/a", Cause: "the cause"}}
	for format, want := range map[Format]string{
		FormatText: "incomplete", FormatDOT: "incomplete", FormatMermaid: "incomplete", FormatJSON: "the cause", FormatHTML: "the cause",
	} {
		if !strings.Contains(graphAs(t, format, g), want) {
			t.Errorf("%s lacks %q", format, want)
		}
	}
}
