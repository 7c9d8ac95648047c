package callgraph

import (
	"cmp"
	"strings"
)

// A Position is a place in a file. //line directives do not move it.
type Position struct {
	File   string // absolute; empty when there is no place
	Line   int    // from 1; 0 when unknown
	Column int    // in bytes, from 1; 0 when unknown
}

// Compare orders positions by file, line and column.
func (p Position) Compare(q Position) int {
	return cmp.Or(strings.Compare(p.File, q.File), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
}

// A Kind says how a site depends on its target.
type Kind string

// The kinds of site.
const (
	KindImport       Kind = "import"
	KindTestImport   Kind = "test import"          // in a _test.go file of the package itself
	KindExternalTest Kind = "external test import" // in package p_test
	KindRequire      Kind = "require"              // in go.mod
	KindUse          Kind = "use"                  // a name, at the file and type levels
	KindStatic       Kind = "static"               // a call of a known function
	KindInterface    Kind = "interface"            // a call of an interface's method
	KindFuncValue    Kind = "function value"       // a call of a variable
	KindGo           Kind = "go"                   // a go statement
	KindDefer        Kind = "defer"                // a defer statement
	KindCallback     Kind = "callback"             // a call that a library makes back into the project
)

// IsTest reports whether the site is an import in a test file.
func (k Kind) IsTest() bool { return k == KindTestImport || k == KindExternalTest }

// A Site is a place in the source that makes an edge exist.
type Site struct {
	Position
	Kind Kind

	// Possible marks a call that may or may not reach the edge's target.
	Possible bool

	// For an import: the names of the two packages, which differ from the
	// edge's ends at the module, dir and group levels, and the builds that
	// hold the file, as a //go:build expression that is empty for all.
	Importer, Imported string
	Constraint         string
}

// A Symbol is a name used across an edge, with the place of its first use.
type Symbol struct {
	Name string
	Position
}

// A Skip is something that could not be read or analysed.
type Skip struct {
	Position
	Package string // the import path, if a whole package was left out
	Cause   string
	Kind    SkipKind
}

// A SkipKind sets apart the skips that a program may want to treat differently.
// It is empty for all others.
type SkipKind string

// The kinds of skip.
const (
	SkipCycle SkipKind = "cycle" // a package that has no types only because of an import cycle
	SkipLost  SkipKind = "lost"  // a file that has changed or gone since the project was opened
)
