package check

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"sync"

	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// Settings say where the configs and the baselines come from.
type Settings struct {
	Config   string // the one config for every package; empty to look for them
	Inline   []byte // the text of that config, in place of a file
	Baseline string // the one baseline for every config; empty for those beside the configs
	Base     string // the absolute folder at which those two names start
}

// InlineName stands for the file of an inline config.
const InlineName = "the inline config"

// Policy is what a project is held to: its configs, and their baselines. It reads
// each file once, and is safe for concurrent use.
type Policy struct {
	*config.Tree
	Root string // of the project

	settings  Settings
	files     *source.Snapshot
	baselines sync.Map // a func() (*baseline.Baseline, error) for each file
}

// Policy returns the policy of the project at root.
func (s Settings) Policy(files *source.Snapshot, root string) *Policy {
	p := &Policy{Root: root, settings: s, files: files}
	switch {
	case s.Inline != nil:
		c, err := config.Parse(InlineName, root, s.Inline)
		p.Tree = config.Only(root, c, err)
	case s.Config != "":
		c, err := config.ReadNamed(files, s.Base, s.Config)
		p.Tree = config.Only(root, c, err)
	default:
		p.Tree = config.NewTree(files, root)
	}
	return p
}

// BaselineFile returns the path of a config's baseline, which need not exist.
func (p *Policy) BaselineFile(c *config.Config) string {
	file := cmp.Or(p.settings.Baseline, filepath.Join(c.Dir, baseline.FileName))
	if !filepath.IsAbs(file) {
		return filepath.Join(p.settings.Base, file)
	}
	return file
}

// readBaseline returns the baseline in a file, or nil if there is none.
func (p *Policy) readBaseline(file string) (*baseline.Baseline, error) {
	read, _ := p.baselines.LoadOrStore(file, sync.OnceValues(func() (*baseline.Baseline, error) {
		b, err := baseline.Read(p.files, file)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, nil
		}
		return b, err
	}))
	return read.(func() (*baseline.Baseline, error))()
}

func (p *Policy) missingBaseline(file string) error {
	return fmt.Errorf("the baseline %s does not exist; `unknot baseline` writes one", load.Relative(p.settings.Base, file))
}

// Digest writes the text of some configs and of their baselines, for the key of a cache.
func (p *Policy) Digest(w io.Writer, configs []*config.Config) {
	for _, c := range configs {
		for _, file := range []string{c.File, p.BaselineFile(c)} {
			if data, err := p.files.ReadFile(file); err == nil {
				_, _ = fmt.Fprintf(w, "%q %q\n", load.Relative(p.Root, file), data)
			}
		}
	}
	_, _ = w.Write(p.settings.Inline)
}
