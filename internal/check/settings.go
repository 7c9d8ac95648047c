package check

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// Settings say where the config and the baseline come from.
type Settings struct {
	Config   string // empty to look for one
	Inline   []byte // the text of the config, in place of a file
	Baseline string // empty for the one beside the config, if any
	Base     string // the absolute folder at which those two names start
}

// InlineName stands for the file of an inline config.
const InlineName = "the inline config"

// FindConfig returns the config for the folder dir of the project at root. Its
// results are those of [config.Parse].
func (s Settings) FindConfig(files *source.Snapshot, dir, root string) (*config.Config, error) {
	switch {
	case s.Inline != nil:
		return config.Parse(InlineName, root, s.Inline)
	case s.Config != "":
		return config.Load(files, s.Base, s.Config)
	}
	file, err := config.Find(files, dir, root)
	switch {
	case err != nil:
		return nil, err
	case file == "":
		return config.Empty(root), nil
	}
	return config.Read(files, file)
}

// BaselineFile returns the path of a config's baseline, which need not exist.
func (s Settings) BaselineFile(c *config.Config) string {
	file := cmp.Or(s.Baseline, filepath.Join(c.Dir, baseline.FileName))
	if !filepath.IsAbs(file) {
		return filepath.Join(s.Base, file)
	}
	return file
}

// ReadBaseline returns the baseline of a config. It is empty if there is none.
func (s Settings) ReadBaseline(files *source.Snapshot, c *config.Config, mustExist bool) (*baseline.Baseline, error) {
	file := s.BaselineFile(c)
	b, err := baseline.Read(files, file)
	switch {
	case !errors.Is(err, fs.ErrNotExist):
		return b, err
	case mustExist:
		return nil, fmt.Errorf("the baseline %s does not exist; `unknot baseline` writes one", load.Relative(s.Base, file))
	}
	return &baseline.Baseline{}, nil
}
