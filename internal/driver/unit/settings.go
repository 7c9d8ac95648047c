package unit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// Options are what a driver's flags or settings say. A relative path starts at
// the project's root, since a driver runs the analysis in no folder of note.
type Options struct {
	Config   string // empty to look for one
	Inline   []byte // the text of the config, in place of a file
	Baseline string // empty for the one beside the config, if any
	Quiet    bool   // do not mention the rules that only the command line runs
}

// InlineName stands for the file of an inline config.
const InlineName = "the inline config"

// Settings are the config and the baseline that apply to a package.
type Settings struct {
	Config       *config.Config
	Baseline     *baseline.Baseline
	BaselineFile string // which need not exist
	Root         string // of the project

	opts  Options
	files *source.Snapshot
}

// Load reads the settings for the folder dir of the project at root.
func Load(dir, root string, opts Options) (*Settings, error) {
	s := &Settings{Root: root, opts: opts, files: source.Disk()}
	err := s.readConfig(dir)
	if err == nil {
		err = s.readBaseline()
	}
	return s, s.explain(err)
}

func (s *Settings) readConfig(dir string) (err error) {
	file := s.opts.Config
	if s.opts.Inline != nil {
		s.Config, err = config.Parse(InlineName, s.Root, s.opts.Inline)
		return err
	}
	if file == "" {
		if file, err = config.Find(s.files, dir, s.Root); file == "" {
			s.Config = config.Empty(s.Root)
			return err
		}
		if filepath.Dir(file) != s.Root && s.takeRootConfig(filepath.Dir(file)) {
			return nil
		}
	}
	s.Config, err = config.Load(s.files, s.Root, file)
	return err
}

// takeRootConfig takes the root's config if that excludes the whole of a folder.
// A config down there came with someone else's code.
func (s *Settings) takeRootConfig(dir string) (isTaken bool) {
	if c, err := config.Load(s.files, s.Root, ""); err == nil {
		if _, isTaken = c.Excludes(dir, ""); isTaken {
			s.Config = c
		}
	}
	return isTaken
}

func (s *Settings) readBaseline() (err error) {
	s.BaselineFile = cmp.Or(s.opts.Baseline, filepath.Join(s.Config.Dir, baseline.FileName))
	if !filepath.IsAbs(s.BaselineFile) {
		s.BaselineFile = filepath.Join(s.Root, s.BaselineFile)
	}
	if s.Baseline, err = baseline.Read(s.files, s.BaselineFile); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if s.Baseline = new(baseline.Baseline); s.opts.Baseline != "" {
		return fmt.Errorf("the baseline %s does not exist", filepath.ToSlash(s.opts.Baseline))
	}
	return nil
}

// Verify holds the config against the whole project around dir, which no single
// package can do: only so does a misspelt group show. It takes a walk, so a
// driver does it once for a run.
func (s *Settings) Verify(ctx context.Context, dir string) error {
	if s.Config.File == "" {
		return nil
	}
	code, err := callgraph.Open(ctx, callgraph.Config{Dir: dir, Exclude: s.Config.Excludes})
	if err != nil {
		return fmt.Errorf("cannot hold the config against the project: %w", err)
	}
	return s.explain(s.Config.Verify(code.Imports().Nodes, load.Of(code).Env().GOROOT).Err())
}

// explain makes an error fit for a driver to print.
func (s *Settings) explain(err error) error {
	mistakes, ok := errors.AsType[config.Mistakes](err)
	if !ok {
		return err
	}
	mistakes = mistakes.RelativeTo(s.Root)
	for i := range mistakes {
		m := &mistakes[i]
		if m.File, m.Cause = terminal.Safe(m.File), terminal.Safe(m.Cause); m.File == InlineName {
			m.Line, m.Column = 0, 0
		}
	}
	return mistakes
}

// Place names a line of the config.
func (s *Settings) Place(at callgraph.Position) string {
	if at.File == InlineName {
		return InlineName
	}
	return fmt.Sprintf("%s:%d", load.Relative(s.Root, at.File), at.Line)
}

// Notice returns a line about the config's rules that need the whole project,
// or "" if there are none or the user has heard enough of them.
func (s *Settings) Notice() string {
	var left []string
	for _, r := range s.Config.Rules {
		if !slices.Contains([]config.Kind{config.Layers, config.Forbid, config.Allow, config.Protect, config.Independent}, r.Kind) {
			left = append(left, fmt.Sprintf("%s (%s)", r.Kind, s.Place(r.Position)))
		}
	}
	if len(left) == 0 || s.opts.Quiet {
		return ""
	}
	return terminal.Safe("unknot: not checked here, one package at a time: " + strings.Join(left, ", ") + "; run `unknot check` too")
}

// Digest writes all that the settings are made of, for the key of a cache.
func (s *Settings) Digest(w io.Writer) {
	for _, file := range []string{s.Config.File, s.BaselineFile} {
		if data, err := s.files.ReadFile(file); err == nil {
			_, _ = fmt.Fprintf(w, "%q %q\n", load.Relative(s.Root, file), data)
		}
	}
	_, _ = w.Write(s.opts.Inline)
}
