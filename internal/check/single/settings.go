package single

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/baseline"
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

// Settings are the config and the baseline that apply to a package.
type Settings struct {
	Config   *config.Config
	Baseline *baseline.Baseline
	Root     string // of the project

	opts  Options
	files *source.Snapshot
}

// Load reads the settings for the folder dir of the project at root.
func Load(files *source.Snapshot, dir, root string, opts Options) (_ *Settings, err error) {
	opts.Base = root
	s := &Settings{Root: root, opts: opts, files: files}
	if s.Config, err = opts.FindConfig(files, s.ownFolder(dir), root); err == nil {
		s.Baseline, err = opts.ReadBaseline(files, s.Config, opts.Baseline != "")
	}
	return s, s.Explain(err)
}

// ownFolder returns dir, or the root if its config excludes the whole folder of
// the config for dir. That one came with someone else's code.
func (s *Settings) ownFolder(dir string) string {
	if file, _ := config.Find(s.files, dir, s.Root); file != "" && filepath.Dir(file) != s.Root {
		if c, err := config.Load(s.files, s.Root, ""); err == nil {
			if _, tree := c.Excludes(filepath.Dir(file), ""); tree {
				return s.Root
			}
		}
	}
	return dir
}

// Open opens the whole project around dir, and holds the config against it, which
// no single package can do: only so does a misspelt group show. It takes a walk,
// so a driver does it once for a run. The project is nil if there is no config.
func (s *Settings) Open(ctx context.Context, dir string) (*check.Project, error) {
	if s.Config.File == "" {
		return nil, nil
	}
	p, err := check.Open(ctx, check.Options{
		Load: load.Options{Files: s.files, Dir: dir}, Settings: s.opts.Settings, Mode: check.Mode{Fast: true, Brief: true},
	})
	if err != nil {
		return nil, fmt.Errorf("cannot hold the config against the project: %w", err)
	}
	return p, s.Explain(p.Verify())
}

// Explain makes an error fit for a driver to print.
func (s *Settings) Explain(err error) error {
	mistakes, ok := errors.AsType[config.Mistakes](err)
	if !ok {
		return err
	}
	mistakes = mistakes.RelativeTo(s.Root)
	for i, m := range mistakes {
		mistakes[i].File = terminal.Safe(m.File)
		mistakes[i].Cause = terminal.Safe(m.Cause)
		if m.File == check.InlineName {
			mistakes[i].Position = callgraph.Position{File: m.File}
		}
	}
	return mistakes
}

// Notice returns a line about the config's rules that need the whole project,
// or "" if there are none or the user has heard enough of them.
func (s *Settings) Notice() string {
	var left []string
	for _, entry := range s.Config.Rules {
		if !rules.Of(entry.Kind).JudgesOnePackage() {
			left = append(left, fmt.Sprintf("%s (%s)", entry.Kind, check.Place(s.Root, entry.Position)))
		}
	}
	if len(left) == 0 || s.opts.Quiet {
		return ""
	}
	return terminal.Safe("unknot: not checked here, one package at a time: " + strings.Join(left, ", ") + "; run `unknot check` too")
}

// Digest writes all that the settings are made of, for the key of a cache.
func (s *Settings) Digest(w io.Writer) {
	for _, file := range []string{s.Config.File, s.opts.BaselineFile(s.Config)} {
		if data, err := s.files.ReadFile(file); err == nil {
			_, _ = fmt.Fprintf(w, "%q %q\n", load.Relative(s.Root, file), data)
		}
	}
	_, _ = w.Write(s.opts.Inline)
}
