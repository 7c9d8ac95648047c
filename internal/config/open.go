package config

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// Load returns the config that applies in the absolute folder dir: the named
// file, relative to dir, or else the one that [Find] finds, or else an [Empty]
// one at the project's root. Its results are those of [Parse].
func Load(files *source.Snapshot, dir, file string) (*Config, error) {
	if file != "" {
		path := file
		if !filepath.IsAbs(path) {
			path = filepath.Join(dir, path)
		}
		c, err := Read(files, filepath.Join(respell(filepath.Dir(path), dir), filepath.Base(path)))
		if errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("the config %s does not exist", filepath.ToSlash(file))
		}
		return c, err
	}
	root := load.Root(files, dir)
	path, err := Find(files, dir, root)
	if err != nil {
		return nil, err
	}
	if path == "" {
		return Empty(root), nil
	}
	return Read(files, path)
}

// respell returns the folder target as it is reached from dir. Packages are
// named that way, and a symbolic link can give one folder two paths.
func respell(target, dir string) string {
	resolved, err := filepath.EvalSymlinks(target)
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		base, _ := filepath.EvalSymlinks(dir)
		if rel, err := filepath.Rel(base, resolved); err == nil && filepath.IsLocal(rel) {
			return filepath.Join(dir, rel)
		}
	}
	return target
}

// A Project is a config and the code that it describes.
type Project struct {
	Config  *Config
	Code    *callgraph.Project
	Imports *callgraph.Graph // of every build and of tests

	// IsComplete is set if all the project's packages are known. Without
	// modules, only those that were asked for are.
	IsComplete bool
}

// Open loads the config as [Load] does, opens the project without what the
// config excludes, and verifies the one against the other. One error of type
// [Mistakes] holds all that is wrong with the config.
func Open(ctx context.Context, file string, opts load.Options) (*Project, error) {
	dir, err := filepath.Abs(opts.Dir)
	if err != nil {
		return nil, err
	}
	opts.Files = cmp.Or(opts.Files, source.Disk())
	c, err := Load(opts.Files, dir, file)
	if c == nil {
		return nil, err
	}
	mistakes, _ := errors.AsType[Mistakes](err)
	if c.Exclude != nil {
		opts.Exclude = c.Excludes
	}
	opts.Tests = opts.Tests || c.needsTypedTests()
	p := &Project{Config: c}
	read, err := load.Open(ctx, opts)
	if err == nil {
		p.Code = load.Hold(new(callgraph.Project), read)
		p.Imports = p.Code.Imports()
		if p.IsComplete = len(read.Modules()) > 0 || len(opts.Patterns) == 0; p.IsComplete {
			mistakes = append(mistakes, c.VerifyIn(read, p.Imports.Nodes)...)
		}
	}
	if err := cmp.Or(mistakes.Err(), err); err != nil {
		return nil, err
	}
	return p, nil
}

// needsTypedTests reports whether a rule needs the types of test files.
func (c *Config) needsTypedTests() bool {
	for i := range c.Rules {
		if r := &c.Rules[i]; r.Tests && (r.NeedsTypes() || r.Injected) {
			return true
		}
	}
	return false
}
