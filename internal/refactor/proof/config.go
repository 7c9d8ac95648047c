package proof

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
)

// A verdict is what check says of a state.
type verdict struct {
	project *check.Project
	configs []*config.Config // those that have a file
	*check.Result
}

func (s *State) verdict(ctx context.Context, withTypes bool) (*verdict, error) {
	if v := s.verdicts[withTypes]; v != nil {
		return v, nil
	}
	opts := s.opts
	opts.Fast = !withTypes
	project, err := check.Open(ctx, opts)
	if err != nil {
		return nil, err
	}
	result, err := project.Check(ctx)
	if err != nil {
		return nil, err
	}
	configs, err := project.Configs()
	if err != nil {
		return nil, err
	}
	configs = slices.DeleteFunc(configs, func(c *config.Config) bool { return c.File == "" })
	s.verdicts[withTypes] = &verdict{project, configs, result}
	return s.verdicts[withTypes], nil
}

// followInConfig rewrites what the configs and their baselines say of moved packages and files.
func (c *change) followInConfig(ctx context.Context) error {
	before, err := c.before.verdict(ctx, false)
	if err != nil || len(c.plan.Moves) == 0 {
		return err
	}
	for _, cfg := range before.configs {
		err := c.rewrite(cfg.File, func(text []byte) ([]byte, error) {
			edited, notes := cfg.Follow(text, c.movesSeenBy(cfg))
			for _, note := range notes {
				c.plan.Note("%s: %s", check.Place(c.before.Code.Root(), note.Position), note.Cause)
			}
			return edited, nil
		})
		if err != nil {
			return err
		}
		file := before.project.BaselineFile(cfg)
		if err := c.rewrite(file, func(text []byte) ([]byte, error) { return c.followInBaseline(file, text) }); err != nil {
			return err
		}
	}
	return nil
}

// movesSeenBy leaves the folders out of a move that takes a config along, since
// its relative patterns hold as they are.
func (c *change) movesSeenBy(cfg *config.Config) []selector.Move {
	moves := slices.Clone(c.plan.Moves)
	for i, m := range moves {
		if load.Within(m.FromDir, cfg.Dir) && c.placeOf(cfg.File) != cfg.File {
			moves[i].ToDir = m.FromDir
		}
	}
	return moves
}

// placeOf returns the name of a file after the plan.
func (c *change) placeOf(name string) string {
	if i := slices.IndexFunc(c.files, func(file patch.Change) bool { return file.From == name }); i >= 0 {
		return cmp.Or(c.files[i].To, name)
	}
	return name
}

func (c *change) followInBaseline(file string, text []byte) ([]byte, error) {
	old, err := baseline.Parse(file, text)
	if err != nil {
		return nil, err
	}
	followed := old.Follow(c.newName, func(name string) string {
		return load.Relative(filepath.Dir(c.placeOf(file)), c.placeOf(filepath.Join(filepath.Dir(file), name)))
	}).Format()
	if bytes.Equal(followed, old.Format()) {
		return text, nil
	}
	return patch.WithLineEnds(followed, text), nil
}

// rewrite changes a file of settings, if there is one, wherever the plan leaves it.
func (c *change) rewrite(name string, edit func([]byte) ([]byte, error)) error {
	name = c.placeOf(name)
	text, err := c.plan.Patch.Read(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	edited, err := edit(text)
	if err != nil || bytes.Equal(edited, text) {
		return err
	}
	if info, err := c.before.Code.Files().Lstat(name); err == nil && !info.Mode().IsRegular() {
		return refactor.Refuse("%s would have to follow, but is a link or a pipe", c.before.short(name))
	}
	return c.plan.Patch.Set(name, edited)
}

// checkConfig refuses a plan after which check has a new error to report. With
// types, it runs only if a rule of the config needs them.
func (c *change) checkConfig(ctx context.Context, withTypes bool) error {
	quick, err := c.before.verdict(ctx, false)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(quick.configs, func(cfg *config.Config) bool { return !withTypes || needsTypes(cfg) }) {
		c.after.verdicts[false] = cmp.Or(c.after.verdicts[false], quick)
		return nil
	}
	after, err := c.after.verdict(ctx, withTypes)
	if mistakes, ok := errors.AsType[config.Mistakes](err); ok {
		return refactor.Refuse("the config would no longer fit: %v", mistakes[:1].RelativeTo(c.before.Code.Root()))
	}
	if err != nil || len(after.Findings) == 0 {
		return err
	}
	before, err := c.before.verdict(ctx, withTypes)
	if err != nil {
		return err
	}
	for _, f := range after.Findings {
		isOld := slices.ContainsFunc(before.Findings, func(old rules.Finding) bool { return c.isSame(f, old) })
		// A cycle hides the types of its packages, and so what was wrong there all along.
		mayBeOld := withTypes && len(before.Skipped) > 0 && (f.Config.File == "" || !c.touches(f.File))
		description := check.Describe(c.before.Code.Root(), f)
		switch {
		case isOld, f.Rule == importCycle, f.Rule == testImportCycle:
		case f.Warning || mayBeOld:
			c.plan.Note("check will report: %s", description)
		default:
			return refactor.Refuse("it would break a rule: %s", description)
		}
	}
	return nil
}

func needsTypes(cfg *config.Config) bool {
	return slices.ContainsFunc(cfg.Rules, func(entry config.Rule) bool {
		return entry.NeedsTypes() || rules.Of(string(entry.Kind)).NeedsTypes
	})
}

func (c *change) touches(name string) bool {
	return slices.ContainsFunc(c.files, func(file patch.Change) bool { return file.To == name })
}

// isSame reports whether a finding is an old one, which may have moved.
func (c *change) isSame(f, old rules.Finding) bool {
	if f.Rule != old.Rule || f.Config.Line != old.Config.Line {
		return false
	}
	if len(f.Nodes) == 0 || len(old.Nodes) == 0 {
		return f.Message == old.Message
	}
	if f.Cycle == nil {
		return f.Nodes[0] == c.newName(old.Nodes[0]) && f.Nodes[len(f.Nodes)-1] == c.newName(old.Nodes[len(old.Nodes)-1])
	}
	// A cycle may lose members, and gain only the packages that the plan makes.
	made := 0
	for _, pkg := range c.after.Code.Packages() {
		if pkg.Own && c.before.Code.Package(pkg.ID) == nil {
			made++
		}
	}
	overlaps := slices.ContainsFunc(old.Nodes, func(name string) bool { return slices.Contains(f.Nodes, c.newName(name)) })
	return overlaps && len(f.Nodes) <= len(old.Nodes)+made
}

// HasBreachAmong reports whether the config forbids an import between two of some packages.
func (s *State) HasBreachAmong(has func(name string) bool) bool {
	v := s.verdicts[false]
	return len(v.configs) > 0 && slices.ContainsFunc(v.Findings, func(f rules.Finding) bool {
		return f.IsChain() && has(f.Path[0].From) && has(f.Path[0].To)
	})
}

// Outside returns the folders of the packages that the config excludes, or that
// none of the patterns matches.
func (s *State) Outside(ctx context.Context, patterns []string) (map[string]bool, error) {
	project := s.verdicts[false].project
	if len(patterns) > 0 {
		opts := s.opts
		opts.Load.Patterns = patterns
		var err error
		if project, err = check.Open(ctx, opts); err != nil {
			return nil, err
		}
	}
	outside := map[string]bool{}
	for _, pkg := range s.Code.Packages() {
		outside[pkg.Dir] = true
	}
	for _, pkg := range project.Code.Packages() {
		outside[pkg.Dir] = !pkg.InScope
	}
	return outside, nil
}
