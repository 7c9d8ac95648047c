// Package config finds, reads and checks .unknot.yaml.
//
// Reading has two steps. [Read] and [Parse] need only the text, and catch
// unknown keys, wrong types and the like. [Config.Verify] needs the project's
// packages, and catches selectors that match nothing. Both report every mistake
// that they find, as [Mistakes].
//
// This is the only package that knows YAML. Other files are read through
// [Document], and written with the help of [Quote].
package config

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/source"
)

// The names that a config file can have.
const (
	FileName    = ".unknot.yaml"
	AltFileName = ".unknot.yml"
)

// Version is the newest version of the format.
const Version = 1

// MaxBytes is the size of the largest config that is read.
const MaxBytes = 1 << 20

// A Config is the contents of a config file.
type Config struct {
	File    string          // what positions name; empty for [Empty]
	Dir     string          // the absolute folder at which ./ patterns start
	Scope   *selector.Scope // the groups
	Rules   []Rule
	Exclude selector.Selector
}

// A Kind is the id of the rule that an entry of the config turns on.
type Kind string

// The kinds. The last two are written "recursion: bounded" and "recursion: none".
const (
	Layers             Kind = "layers"
	Forbid             Kind = "forbid"
	Allow              Kind = "allow"
	Protect            Kind = "protect"
	Independent        Kind = "independent"
	Acyclic            Kind = "acyclic"
	UnboundedRecursion Kind = "unbounded-recursion"
	Recursion          Kind = "recursion"
)

// A Rule is one entry of the list "rules".
type Rule struct {
	Kind     Kind
	Position callgraph.Position

	Name, Reason string
	Warning      bool // its findings do not fail the run
	Tests        bool // it covers test files too
	Optional     bool // its patterns may match nothing
	Except       []Exception

	// Forbid, Allow and Protect: the importers and the imported.
	// To is what Protect calls "packages".
	From, To   selector.Selector
	Transitive bool // Forbid

	// Layers: the members of each layer, top first.
	Layers             [][]selector.Selector
	Strict, Exhaustive bool

	Members []Member // Independent

	Level callgraph.Level   // Acyclic
	In    selector.Selector // Acyclic, the recursion rules and Exhaustive; see [Rule.Covers]
}

// A Member is an entry of an Independent rule.
type Member struct {
	selector.Selector
	Split bool // each match of * is a member of its own
}

// An Exception is an import, or a chain of them, that a rule lets pass.
type Exception struct {
	From, To selector.Selector
}

// NeedsTypes reports whether the rule needs code that type-checks.
func (r *Rule) NeedsTypes() bool {
	return r.Kind == Recursion || r.Kind == UnboundedRecursion || r.Level.NeedsTypes()
}

// Covers reports whether the package of n is in the rule's "in", which is the
// whole project by default.
func (r *Rule) Covers(n callgraph.Node) bool {
	return n.Origin == callgraph.OriginProject && (r.In == nil || r.In.Match(n))
}

// Excepts reports whether the rule lets the package of from depend on that of to.
func (r *Rule) Excepts(from, to callgraph.Node) bool {
	for _, e := range r.Except {
		if e.From.Match(from) && e.To.Match(to) {
			return true
		}
	}
	return false
}

// Empty returns the config of a project in the absolute folder dir that has none.
func Empty(dir string) *Config {
	return &Config{Dir: dir, Scope: selector.NewScope(dir)}
}

// Find returns the path of the config file in dir or the nearest folder above
// it, going no higher than root, or "" if there is none. Both are absolute.
func Find(files *source.Snapshot, dir, root string) (string, error) {
	for {
		file, err := findIn(files, dir)
		if file != "" || err != nil {
			return file, err
		}
		parent := filepath.Dir(dir)
		if dir == root || parent == dir {
			return "", nil
		}
		dir = parent
	}
}

func findIn(files *source.Snapshot, dir string) (string, error) {
	found := ""
	for _, name := range []string{FileName, AltFileName} {
		file := filepath.Join(dir, name)
		// Lstat, so that a broken link is an error later, not a missing config.
		switch _, err := files.Lstat(file); {
		case errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return "", fmt.Errorf("looking for the config: %w", err)
		case found != "":
			return "", Mistakes{{Position: callgraph.Position{File: file}, Cause: FileName + " is in the same folder; keep one of the two"}}
		default:
			found = file
		}
	}
	return found, nil
}

// Read reads the config file at path. Its results are those of [Parse].
func Read(files *source.Snapshot, path string) (*Config, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	data, err := ReadFile(files, path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, filepath.Dir(path), data)
}

// Parse reads a config, in YAML or JSON, whose ./ patterns start at the absolute
// folder dir. file is only used in positions.
//
// The error is of type [Mistakes]. If the text was at least valid YAML, the
// parts that made sense are returned with it, so that [Config.Verify] can add
// its mistakes to the same report. Never run the rules of such a config.
func Parse(file, dir string, data []byte) (*Config, error) {
	doc := ParseDocument(file, data, MaxBytes)
	if doc.Root == nil || !doc.CheckVersion(Version) {
		return nil, doc.Err()
	}
	p := parser{Document: doc, config: Empty(dir)}
	p.config.File = file
	if p.parseConfig(); p.selectors > maxSelectors {
		return nil, doc.Err()
	}
	return p.config, doc.Err()
}

// Excludes reports whether the config leaves out the package in the absolute
// folder dir, and whether it leaves out all below it too.
func (c *Config) Excludes(dir, importPath string) (pkg, tree bool) {
	n := callgraph.Node{Package: importPath, Dir: dir}
	return c.Exclude.Covers(n), c.Exclude.MatchTree(n)
}
