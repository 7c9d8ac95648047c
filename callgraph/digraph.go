package callgraph

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/unknot-dev/unknot/internal/text/textfile"
	"github.com/unknot-dev/unknot/scc"
)

// maxGraphFile is the size of the largest graph file that Parse reads.
const maxGraphFile = 256 << 20

// Parse reads a graph in the text format of x/tools' digraph command, which
// is also what `go mod graph` prints. Each line names a node and then its
// successors. Spaces separate names, and a name may be quoted as a Go string.
// Errors begin with name and the line.
func Parse(name string, r io.Reader) (*Graph, error) {
	return parseLimited(name, r, maxGraphFile)
}

func parseLimited(name string, r io.Reader, limit int) (*Graph, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	if err != nil {
		return nil, err
	}
	if len(data) > limit {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB", name, limit>>20)
	}
	text := string(textfile.Decode(data))
	// A line brings about one node. Growing a large map would read every name again.
	expected := min(strings.Count(text, "\n"), 1<<21)
	var (
		nodes  = make([]Node, 0, expected)
		index  = make(map[string]int32, expected)
		arcs   []scc.Arc
		words  []string
		number int
	)
	for line := range strings.Lines(text) {
		number++
		words, err = splitWords(words[:0], line)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		}
		var from int32
		for i, word := range words {
			v, known := index[word]
			if !known {
				// The copies lie close together, which makes comparing them quicker.
				word = strings.Clone(word)
				v = int32(len(nodes))
				index[word] = v
				nodes = append(nodes, Node{Name: word})
			}
			if i == 0 {
				from = v
			} else {
				arcs = append(arcs, scc.Arc{From: from, To: v})
			}
		}
	}
	g, moved := withNodes("", nodes)
	for i, arc := range arcs {
		arcs[i] = scc.Arc{From: int32(moved[arc.From]), To: int32(moved[arc.To])}
	}
	// Grouping small arcs by source is far quicker than sorting edges.
	compact := scc.New(len(nodes), arcs)
	g.Edges = make([]Edge, 0, len(arcs))
	var targets []int32
	for from := range g.Nodes {
		targets = append(targets[:0], compact.Successors(int32(from))...)
		slices.Sort(targets)
		for _, to := range slices.Compact(targets) {
			g.Edges = append(g.Edges, Edge{From: from, To: int(to)})
		}
	}
	return g, nil
}

// splitWords appends the names on a line to words.
func splitWords(words []string, line string) ([]string, error) {
	if !utf8.ValidString(line) || strings.Contains(line, "\x00") {
		return nil, errors.New("the text is neither UTF-8 nor UTF-16")
	}
	for {
		line = strings.TrimLeftFunc(line, unicode.IsSpace)
		if line == "" {
			return words, nil
		}
		var word string
		for {
			end := strings.IndexFunc(line, func(r rune) bool { return r == '"' || unicode.IsSpace(r) })
			if end < 0 {
				end = len(line)
			}
			word += line[:end]
			line = line[end:]
			if !strings.HasPrefix(line, `"`) {
				break
			}
			quoted, err := strconv.QuotedPrefix(line)
			if err != nil {
				return nil, errors.New("a quoted name is not closed, or has an invalid escape")
			}
			plain, _ := strconv.Unquote(quoted)
			word += plain
			line = line[len(quoted):]
		}
		words = append(words, word)
	}
}
