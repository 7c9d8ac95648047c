package vet

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/check/single"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// version answers -V=full. The go command asks once for a run, in the folder
// where it was started, and makes the answer part of every key in its cache.
// So the answer stands for all that a result depends on and that vet does not
// know of. This is also the one moment at which to verify the config.
func version(ctx context.Context, w io.Writer) error {
	digest := sha256.New()
	if err := digestExecutable(digest); err != nil {
		return err
	}
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	for _, dir := range configuredFolders(ctx, dir) {
		if err := digestSettings(ctx, digest, dir); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(w, "unknot version devel buildID=%x\n", digest.Sum(nil))
	return err
}

func digestExecutable(w io.Writer) error {
	name, err := os.Executable()
	if err != nil {
		return err
	}
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, f)
	return errors.Join(err, f.Close())
}

// configuredFolders returns a folder for each config, or lack of one, that
// applies to a package of the project around dir.
func configuredFolders(ctx context.Context, dir string) []string {
	s, err := single.Load(source.Disk(), dir, load.Root(source.Disk(), dir), single.Options{})
	if err != nil {
		return []string{dir} // digestSettings meets the error again
	}
	p, err := load.Open(ctx, load.Options{Dir: dir, Exclude: s.Config.Excludes})
	if err != nil {
		return []string{dir}
	}
	roots := map[*load.Module]string{}
	for _, m := range p.Modules() {
		roots[m] = load.Root(source.Disk(), m.Dir)
	}
	folderOf := map[[2]string]string{{s.Root, s.Config.File}: dir}
	for _, pkg := range p.Packages() {
		// Outside a workspace, go vet keeps to the module that it was started in.
		if root := roots[pkg.Module]; pkg.Own && (root == p.Root() || !filepath.IsLocal(load.Relative(p.Root(), root))) {
			if file, err := config.Find(p.Files(), pkg.Dir, root); err != nil || folderOf[[2]string{root, file}] == "" {
				folderOf[[2]string{root, file}] = pkg.Dir
			}
		}
	}
	return slices.Sorted(maps.Values(folderOf))
}

// digestSettings writes the config and baseline of a folder. It adds the findings
// that involve files outside the build, whose text is in no key of vet's. While
// there are none, those files can change and the cache stays warm.
func digestSettings(ctx context.Context, w io.Writer, dir string) error {
	s, err := single.Load(source.Disk(), dir, load.Root(source.Disk(), dir), single.Options{})
	if err != nil {
		return err
	}
	s.Digest(w)
	p, err := s.Open(ctx, dir)
	if p == nil || err != nil {
		return err
	}
	result, err := p.Check(ctx)
	if err != nil {
		return fmt.Errorf("unknot: cannot hold the config against the project: %w", err)
	}
	for _, f := range result.Findings {
		if f.Rule == rules.Ignore || slices.ContainsFunc(f.Path, func(step cycles.Step) bool { return step.Constraint != "" }) {
			_, _ = fmt.Fprintln(w, f.Fingerprint)
		}
	}
	for _, skip := range result.Skipped {
		_, _ = fmt.Fprintln(w, skip.File)
	}
	return nil
}
