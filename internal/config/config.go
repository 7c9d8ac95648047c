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

	// Affected ties files that the go command does not know of to packages.
	Affected []Tie
}

// A Tie says that a change to one of some files affects some packages.
type Tie struct {
	Files    selector.Selector // for [selector.Selector.MatchPath]
	Packages selector.Selector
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
// parts that made sense are returned with it, so that [Config.VerifyIn] can add
// its mistakes to the same report. Never run the rules of such a config.
func Parse(file, dir string, data []byte) (*Config, error) {
	doc := ParseDocument(file, data, MaxBytes)
	if doc.Root == nil || !doc.CheckVersion(Version) {
		return nil, doc.Err()
	}
	p := parser{Document: doc, config: Empty(dir)}
	p.config.File = file
	p.parseConfig()
	if p.selectors > maxSelectors {
		return nil, doc.Err()
	}
	return p.config, doc.Err()
}

// Excludes reports whether the config leaves out the package in the absolute
// folder dir, and whether it leaves out all below it too.
func (c *Config) Excludes(dir, importPath string) (pkg, tree bool) {
	n := callgraph.Node{Package: importPath, Dir: dir}
	return c.Exclude.CoversWhole(n), c.Exclude.MatchTree(n)
}

// ExcludesFile reports whether the config leaves out a file of the package of n.
// Unless [Config.Excludes] the package, the file still counts for cycles and types.
func (c *Config) ExcludesFile(n callgraph.Node, f selector.File) bool {
	return c.Exclude.CoversFile(n, f)
}
