package single

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// Options are what a driver's flags or settings say. A relative path starts at
// the project's root, since a driver runs the analysis in no folder of note.
type Options struct {
	check.Settings
	Quiet bool // do not mention the rules that only the command line runs
}

// Policy returns the configs and baselines of the project at root.
func (o Options) Policy(files *source.Snapshot, root string) *check.Policy {
	o.Base = root
	return o.Settings.Policy(files, root)
}

// Notice returns a line about the entries of some configs that need the whole
// project, or "" if there are none or the user has heard enough of them.
func (o Options) Notice(root string, configs ...*config.Config) string {
	var left []string
	for _, c := range configs {
		for _, entry := range c.Rules {
			if !rules.Of(entry.Kind).JudgesOnePackage() {
				left = append(left, fmt.Sprintf("%s (%s)", entry.Kind, check.Place(root, entry.Position)))
			}
		}
	}
	if len(left) == 0 || o.Quiet {
		return ""
	}
	return "unknot: not checked here, one package at a time: " + strings.Join(left, ", ") + "; run `unknot check` too"
}

// Prepare does what no single package can, and so what a driver does once for a run
// that starts in dir. It holds the configs against the whole project: only so does a
// misspelt group show. And it writes to key all that a result depends on, and that
// the driver's cache does not know of. The project is nil if it has no config and
// cannot be read.
func (o Options) Prepare(ctx context.Context, files *source.Snapshot, dir string, key io.Writer) (*check.Project, error) {
	o.Base = load.Root(files, dir)
	p, err := check.Open(ctx, check.Options{
		Load: load.Options{Files: files, Dir: dir}, Settings: o.Settings, Mode: check.Mode{Fast: true, Brief: true},
	})
	if err != nil {
		switch configs, faults := o.Policy(files, o.Base).Of(dir, ""); {
		case faults != nil:
			return nil, Explain(o.Base, err)
		case outermost(configs) != nil:
			return nil, fmt.Errorf("cannot hold the config against the project: %w", err)
		}
		return nil, nil // the driver has its own words for a project that it cannot read
	}
	// Outside a workspace, a driver keeps to the module that it was started in.
	isOther := map[*load.Module]bool{}
	for _, m := range p.Code.Modules() {
		isOther[m] = load.Root(files, m.Dir) != p.Root
	}
	for _, pkg := range p.Code.Packages() {
		pkg.InScope = pkg.InScope && !isOther[pkg.Module]
	}
	configs, err := p.Configs()
	if outermost(configs) != nil {
		err = digestUnseen(ctx, key, p)
	}
	p.Digest(key, p.Known())
	return p, Explain(p.Root, err)
}

// digestUnseen writes the findings that can come or go without a change that a driver
// notices. While there are none, the files in question can change and its cache stays warm.
func digestUnseen(ctx context.Context, key io.Writer, p *check.Project) error {
	result, err := p.Check(ctx)
	if err != nil {
		return err
	}
	moduleOf := func(id string) *load.Module { return cmp.Or(p.Code.Package(id), &load.Package{}).Module }
	for _, f := range result.Findings {
		// A driver looks at no file of another build or module, and a package
		// outside the config's folder has no fact that would change.
		isUnseen := func(step cycles.Step) bool {
			return step.Constraint != "" || moduleOf(step.From) != moduleOf(f.Nodes[0]) || !load.Within(filepath.Dir(f.Config.File), step.File)
		}
		if rule := rules.Of(f.Rule); rule.ID == rules.Ignore || rule.Imports != nil && (!f.IsChain() || slices.ContainsFunc(f.Path, isUnseen)) {
			_, _ = fmt.Fprintln(key, check.Place(p.Root, f.Position), f.Column, check.Describe(p.Root, f))
			for _, step := range f.Path {
				_, _ = fmt.Fprintln(key, step.To, step.Line, step.Column)
			}
		}
	}
	for _, skip := range result.Skipped {
		_, _ = fmt.Fprintln(key, skip.File)
	}
	return nil
}

// Explain makes an error fit for a driver to print.
func Explain(root string, err error) error {
	mistakes, ok := errors.AsType[config.Mistakes](err)
	if !ok {
		return err
	}
	mistakes = mistakes.RelativeTo(root)
	for i, m := range mistakes {
		mistakes[i].File = terminal.Safe(m.File)
		mistakes[i].Cause = terminal.Safe(m.Cause)
		if m.File == check.InlineName {
			mistakes[i].Position = callgraph.Position{File: m.File}
		}
	}
	return mistakes
}
