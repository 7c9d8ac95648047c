package git

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/unknot-dev/unknot/internal/source"
)

// Snapshot returns the files of a commit, given by its hash. Its edits are the files
// at which the working tree differs, and are read when they are first opened. A
// file that only the working tree has counts as deleted, unless git ignores it.
//
// The content is as committed, so its line ends may differ from those of a checkout.
// A submodule that is not checked out is empty in every snapshot.
func (r *Repo) Snapshot(ctx context.Context, disk *source.Snapshot, commit string) (*source.Snapshot, error) {
	t := &tree{edits: map[string]source.Content{}, links: map[string]string{}}
	if err := t.add(ctx, r, commit); err != nil {
		return nil, err
	}
	var files *source.Snapshot
	for name := range t.links {
		t.edits[name] = func() ([]byte, error) { return t.readLink(files, name) }
	}
	files = disk.With(t.edits)
	return files, nil
}

// A tree gathers the edits of a commit and of its submodules.
type tree struct {
	edits map[string]source.Content
	links map[string]string // the targets of the edits that are symbolic links
}

func (t *tree) add(ctx context.Context, r *Repo, commit string) error {
	entries, err := r.differences(ctx, commit)
	if err != nil {
		return err
	}
	for _, e := range entries {
		name := r.fileName(e.path)
		isNested := e.isRepo && hasRepo(name)
		if isNested {
			if err := t.addNested(ctx, r, e); err != nil {
				return err
			}
		}
		switch e.mode {
		case modeAbsent, modeSubmodule:
			if info, err := os.Lstat(name); err == nil && !info.IsDir() {
				t.edits[name] = nil
			}
		case modeLink:
			target, err := r.blob(e.hash)()
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			t.links[name] = filepath.FromSlash(string(target))
		default:
			t.edits[name] = r.blob(e.hash)
		}
	}
	return nil
}

func hasRepo(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, ".git"))
	return err == nil
}

// addNested adds the differences of a repository inside r: a submodule, or one
// that the commit knows nothing of.
func (t *tree) addNested(ctx context.Context, r *Repo, e entry) error {
	nested, err := open(ctx, r.fileName(e.path), environWithout("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE", "GIT_COMMON_DIR"))
	if err != nil {
		return err
	}
	r.mu.Lock()
	r.nested = append(r.nested, nested)
	r.mu.Unlock()
	if e.mode != modeSubmodule {
		return t.add(ctx, nested, "")
	}
	if _, err := nested.objects.read(e.hash); err != nil {
		return fmt.Errorf("the submodule %s lacks its commit %.12s; in that folder, %s", e.path, e.hash, fetchAdvice)
	}
	return t.add(ctx, nested, e.hash)
}

func (r *Repo) blob(hash string) source.Content {
	return sync.OnceValues(func() ([]byte, error) {
		blob, err := r.objects.read(hash)
		return blob.data, err
	})
}

// maxLinks is how many symbolic links in a row are followed.
const maxLinks = 16

// readLink returns the content of the file that a link leads to. A snapshot has no
// links of its own, so one that leads to no file is an empty file.
func (t *tree) readLink(files *source.Snapshot, name string) ([]byte, error) {
	for range maxLinks {
		target, isLink := t.links[name]
		switch {
		case isLink && filepath.IsAbs(target):
			name = filepath.Clean(target)
		case isLink:
			name = filepath.Join(filepath.Dir(name), target)
		case files.IsFile(name):
			return files.ReadFile(name)
		default:
			return nil, nil
		}
	}
	return nil, nil
}
