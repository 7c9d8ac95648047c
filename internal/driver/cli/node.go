package cli

import (
	"errors"
	"fmt"
	"go/build"
	"path/filepath"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/spell"
)

var errNoNode = errors.New("the graph has no node")

// findNode returns the node that a user means: by its name, by its path from
// the working directory, or by an ending of its name that no other has.
func (in *invocation) findNode(g *callgraph.Graph, name string) (int, error) {
	if i, ok := g.Lookup(name); ok {
		return i, nil
	}
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(in.dir, name)
	}
	if i, ok := g.Lookup(load.Relative(in.dir, path)); ok && g.Level == callgraph.LevelFile {
		return i, nil
	}
	isPath := g.Level != "" && !g.Level.NeedsTypes() && (filepath.IsAbs(name) || build.IsLocalImport(filepath.ToSlash(name)))
	var matches []int
	for i, n := range g.Nodes {
		if isPath && n.Dir == filepath.Clean(path) {
			return i, nil
		}
		if endsIn(bare(n.Name), bare(name)) {
			matches = append(matches, i)
		}
	}
	switch len(matches) {
	case 0:
		return 0, in.noNode(g, name, isPath)
	case 1:
		return matches[0], nil
	}
	var names []string
	for _, i := range matches[:min(len(matches), 5)] {
		names = append(names, g.Nodes[i].Name)
	}
	if len(matches) > len(names) {
		names = append(names, fmt.Sprintf("%d more", len(matches)-len(names)))
	}
	return 0, fmt.Errorf("%q could be %s", name, alternatives(names))
}

// bare turns (*p.T).M into p.T.M, which needs no quotes in a shell.
var bare = strings.NewReplacer("(", "", "*", "", ")", "").Replace

func endsIn(name, ending string) bool {
	rest, ok := strings.CutSuffix(name, ending)
	return ok && ending != "" && (rest == "" || strings.HasSuffix(rest, "/") || strings.HasSuffix(rest, "."))
}

// noNode reports an unknown name, with the nearest that is written the same way.
func (in *invocation) noNode(g *callgraph.Graph, name string, isPath bool) error {
	var spellings []string
	meant := map[string]string{}
	offer := func(spelling, full string) {
		if _, ok := meant[spelling]; !ok {
			spellings = append(spellings, spelling)
			meant[spelling] = full
		}
	}
	for _, n := range g.Nodes {
		if isPath && n.Dir != "" {
			dir := "./" + load.Relative(in.dir, n.Dir)
			offer(dir, dir)
		}
		short := bare(n.Name)
		for i := range len(short) {
			if i == 0 || short[i-1] == '/' || short[i-1] == '.' {
				offer(short[i:], n.Name)
			}
		}
	}
	if nearest, ok := spell.Nearest(bare(name), spellings); ok {
		return fmt.Errorf("%w %q; did you mean %s?", errNoNode, name, meant[nearest])
	}
	return fmt.Errorf("%w %q; `unknot graph` lists them", errNoNode, name)
}
