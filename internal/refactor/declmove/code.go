package declmove

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"sync"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
)

// Code is a project of which some packages have been type-checked, with their
// tests. It is not safe for concurrent use.
type Code struct {
	*decls.Graph
	checker *lenient.Checker
	project *load.Project

	packages       []*load.Package // those in the graph
	nodesOf        map[*load.Package][]*decls.Node
	filesOf        map[*load.Package][]*decls.File
	generatedUsers map[*decls.Symbol]*decls.File
	startups       []*startup
	startupOf      map[*decls.Node]*startup

	// These are filled in on demand.
	*findings
	needed   map[*decls.Node][]*decls.Node
	pins     map[*decls.Node]error
	testData map[*decls.Node]string
	deeds    map[ast.Node]*deeds
	contents map[*decls.Node]*deeds
	bases    map[*decls.Part][]*decls.Node
	holders  map[*decls.Node][]*decls.Node
	fillers  map[*decls.Node][]*startup // by variable: those that may write it
	boxings  func() boxings
}

// findings are what holds for a project, whichever of its packages are in the graph.
type findings struct {
	imports    *importGraph // before any move
	encoders   []string     // the paths of those that the project imports
	texts      map[string][]byte
	filePins   map[string]string
	ties       map[*load.Package]map[string]string
	singles    map[*load.Package]*Code // other packages, each alone and without tests
	registries map[*load.Package][]string
	acting     map[token.Pos]bool // whether a function of one of those has an effect
}

// Read type-checks the packages between which declarations may move.
func Read(checker *lenient.Checker, project *load.Project, packages []*load.Package) (*Code, error) {
	empty := &Code{checker: checker, project: project, findings: &findings{
		imports:    importsOf(project),
		texts:      map[string][]byte{},
		filePins:   map[string]string{},
		ties:       map[*load.Package]map[string]string{},
		singles:    map[*load.Package]*Code{},
		registries: map[*load.Package][]string{},
		acting:     map[token.Pos]bool{},
	}}
	empty.encoders = empty.findEncoders()
	return empty.read(packages, true)
}

// read returns the same project with other packages in the graph.
func (c *Code) read(packages []*load.Package, tests bool) (*Code, error) {
	graph, err := decls.Load(c.checker, c.project, packages, tests)
	if err != nil {
		return nil, err
	}
	other := &Code{
		Graph:     graph,
		checker:   c.checker,
		project:   c.project,
		findings:  c.findings,
		packages:  packages,
		startupOf: map[*decls.Node]*startup{},
		nodesOf:   map[*load.Package][]*decls.Node{},
		filesOf:   map[*load.Package][]*decls.File{},
		needed:    map[*decls.Node][]*decls.Node{},
		pins:      map[*decls.Node]error{},
		testData:  map[*decls.Node]string{},
		bases:     map[*decls.Part][]*decls.Node{},
		holders:   map[*decls.Node][]*decls.Node{},
		fillers:   map[*decls.Node][]*startup{},
		deeds:     map[ast.Node]*deeds{},
		contents:  map[*decls.Node]*deeds{},
	}
	for _, node := range graph.Nodes {
		other.nodesOf[node.Package] = append(other.nodesOf[node.Package], node)
	}
	for _, file := range graph.Files {
		other.filesOf[file.Package] = append(other.filesOf[file.Package], file)
	}
	other.generatedUsers = other.findGeneratedUsers()
	other.boxings = sync.OnceValue(other.findBoxings)
	other.startups = other.findStartups()
	for _, s := range other.startups {
		other.startupOf[s.node] = s
	}
	return other, nil
}

// with returns the code with more packages type-checked.
func (c *Code) with(more []*load.Package) (*Code, error) {
	packages := distinct.Append(slices.Clone(c.packages), more...)
	if len(packages) == len(c.packages) {
		return c, nil
	}
	return c.read(packages, true)
}

// NodesOf returns the declarations of a package and of its tests.
func (c *Code) NodesOf(pkg *load.Package) []*decls.Node { return c.nodesOf[pkg] }

// ownPackages returns the project's packages, type-checked or not.
func (c *Code) ownPackages() []*load.Package {
	return slices.DeleteFunc(slices.Clone(c.project.Packages()), func(pkg *load.Package) bool { return !pkg.Own })
}

// text returns the content of a file. One that cannot be read is empty, and
// the snapshot notes it as lost.
func (c *Code) text(path string) []byte {
	text, ok := c.texts[path]
	if !ok {
		text, _ = c.project.Files().ReadFile(path)
		c.texts[path] = text
	}
	return text
}

// namesIn lists a folder, which need not exist. The project has noted those that it cannot read.
func (c *Code) namesIn(dir string) []string {
	entries, _ := c.project.Files().ReadDir(dir)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// mentions reports whether a file holds a text that no letter or digit follows.
func (c *Code) mentions(path, text string) bool {
	for rest := c.text(path); ; {
		_, after, found := bytes.Cut(rest, []byte(text))
		if !found {
			return false
		}
		if len(after) == 0 || !token.IsIdentifier("x"+string(after[:1])) {
			return true
		}
		rest = after
	}
}

// needs returns the other nodes that a node names outside test files.
func (c *Code) needs(node *decls.Node) []*decls.Node {
	needed, ok := c.needed[node]
	if !ok {
		seen := map[*decls.Node]bool{nil: true, node: true}
		for part, ref := range node.Refs() {
			if used := ref.Symbol.Node; !seen[used] && !ref.Symbol.IsMember() && !part.File.IsTest() {
				seen[used] = true
				needed = append(needed, used)
			}
		}
		c.needed[node] = needed
	}
	return needed
}

// fileName returns a file's name as messages give it.
func (c *Code) fileName(path string) string { return refactor.Short(c.project, path) }

// place returns a position as messages give it.
func (c *Code) place(pos token.Pos) string {
	at := c.checker.Position(pos)
	return fmt.Sprintf("%s:%d", c.fileName(at.Filename), at.Line)
}

// Label returns a node's name as messages give it: order.Status.
func Label(node *decls.Node) string {
	if isInit(node) {
		return "an init function of " + node.Package.Name
	}
	if len(node.Symbols) == 0 {
		return "a blank declaration of " + node.Package.Name
	}
	return node.Package.Name + "." + node.Name
}

func label(s *decls.Symbol) string { return s.Package.Qualifier() + "." + s.String() }

// kindOf returns the kind of a node's first name.
func kindOf(node *decls.Node) decls.Kind {
	if len(node.Symbols) == 0 {
		return decls.Unknown
	}
	return node.Symbols[0].Kind
}

func isExported(node *decls.Node) bool {
	return slices.ContainsFunc(node.Symbols, func(s *decls.Symbol) bool { return token.IsExported(s.Name) })
}
