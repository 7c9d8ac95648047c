package callgraph

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
)

// digraphText prints a graph with one line for each node.
func digraphText(g *Graph) string {
	lines := make([]string, len(g.Nodes))
	for i, n := range g.Nodes {
		lines[i] = strconv.Quote(n.Name)
	}
	for _, e := range g.Edges {
		lines[e.From] += " " + strconv.Quote(g.Nodes[e.To].Name)
	}
	return strings.Join(lines, "\n")
}

var digraphSamples = map[string]string{
	"":                          "",
	"b a c\n\n  a\tb\nb a\nd\n": "\"a\" \"b\"\n\"b\" \"a\" \"c\"\n\"c\"\n\"d\"",
	"\uFEFFa a\r\n":             `"a" "a"`,
	"\xff\xfea\x00 \x00b\x00":   "\"a\" \"b\"\n\"b\"",
	`x"\n"y "two words" ""`:     "\"\"\n\"two words\"\n\"x\\ny\" \"\" \"two words\"",
	"a b\nc \"d\n":              "g:2: a quoted name is not closed, or has an invalid escape",
	`a "\q"`:                    "g:1: a quoted name is not closed, or has an invalid escape",
	"a b\n\ncaf\xe9\n":          "g:3: the text is neither UTF-8 nor UTF-16",
}

func TestParse(t *testing.T) {
	for text, want := range digraphSamples {
		g, err := Parse("g", strings.NewReader(text))
		got := fmt.Sprint(err)
		if err == nil {
			got = digraphText(g)
		}
		if got != want {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestParseRefusesAFilePastTheLimit(t *testing.T) {
	_, err := parseLimited("g", strings.NewReader(strings.Repeat("a b\n", 1<<18+1)), 1<<20)
	if want := "g: larger than the limit of 1 MiB"; fmt.Sprint(err) != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

// FuzzParse wants whatever is read to print as text that reads the same.
func FuzzParse(f *testing.F) {
	for text := range digraphSamples {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, err := Parse("g", strings.NewReader(text))
		if err != nil {
			return
		}
		again, err := Parse("g", strings.NewReader(digraphText(g)))
		if err != nil || digraphText(again) != digraphText(g) {
			t.Fatalf("%s did not read back: %v", digraphText(g), err)
		}
	})
}
