package vet

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/version"
	"io"
	"os"
	"runtime"
	"strings"

	"github.com/unknot-dev/unknot/internal/check/single"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// identify answers -V=full. The go command asks once for a run, in the folder
// where it was started, and makes the answer part of every key in its cache.
// So the answer stands for all that a result depends on and that vet does not
// know of. This is also the one moment at which to verify the config.
func identify(ctx context.Context, w io.Writer) error {
	if built, running := version.Lang(runtime.Version()), goVersion(); built != "" && version.Compare(built, running) < 0 {
		return fmt.Errorf("unknot was built with %s, and cannot read what %s compiles; "+
			"rebuild it with %[2]s, by running `go install` in its source, or get a newer release", runtime.Version(), os.Getenv("GOVERSION"))
	}
	digest := sha256.New()
	if err := digestExecutable(digest); err != nil {
		return err
	}
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	if err := digestProject(ctx, digest, dir); err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "unknot version devel buildID=%x\n", digest.Sum(nil))
	return err
}

// goVersion returns the version of the go command that has started the tool, as in
// "go1.27", or "" if that is not known.
func goVersion() string {
	release, _, _ := strings.Cut(strings.TrimPrefix(os.Getenv("GOVERSION"), "devel "), " ")
	return version.Lang(release)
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

// digestProject writes what the results of the project around dir depend on.
func digestProject(ctx context.Context, w io.Writer, dir string) error {
	files := source.Disk()
	p, err := single.Options{}.Prepare(ctx, files, dir, w)
	if p == nil || err != nil {
		return err
	}
	for _, m := range p.Code.Modules() {
		if !load.Within(p.Root, m.Dir) { // a module of the workspace, with a root of its own
			if _, err := (single.Options{}).Prepare(ctx, files, m.Dir, w); err != nil {
				return err
			}
		}
	}
	return nil
}
