package patch

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/unknot-dev/unknot/internal/atomicfile"
	"github.com/unknot-dev/unknot/internal/source"
)

// Write makes the change on disk: all of it, or on any error none. The base
// must be the disk. It fails with [source.ErrChanged] if a file is not as it
// was read.
//
// All new content is first written to temporary files, which is where a disk
// fills up and where ctx can stop it. The rest is renames: the old files step
// aside, and the new take their places. If one fails, all are undone.
func (p *Patch) Write(ctx context.Context) error { return p.write(ctx, os.Rename) }

func (p *Patch) write(ctx context.Context, rename func(from, to string) error) error {
	changes, err := p.Changes()
	if err != nil {
		return err
	}
	// While this listens, no signal ends the program, not even a second Ctrl-C.
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer signal.Stop(signals)
	release := atomicfile.Hold()
	defer release()

	t := &transaction{rename: rename, staged: map[string]string{}}
	if err := t.run(ctx, changes); err != nil {
		if undoErr := t.undo(); undoErr != nil {
			return fmt.Errorf("%w; and not all could be put back: %w", err, undoErr)
		}
		return fmt.Errorf("%w; nothing was changed", err)
	}
	for _, name := range t.obsolete {
		_ = os.Remove(name) // the change is made, whether or not this works
	}
	for _, c := range changes {
		removeEmptied(c.From)
	}
	return nil
}

// A transaction is a series of changes to the disk that can be taken back.
type transaction struct {
	rename   func(from, to string) error
	undos    []func() error
	staged   map[string]string // by new name: the temporary file that is to get it
	obsolete []string          // old content, to be removed at the end
}

func (t *transaction) run(ctx context.Context, changes []Change) error {
	for _, step := range []func(Change) error{t.stage, checkUnchanged} {
		for _, c := range changes {
			if err := errors.Join(ctx.Err(), step(c)); err != nil {
				return err
			}
		}
	}
	for _, step := range []func(Change) error{t.stepAside, t.takePlace} {
		for _, c := range changes {
			if err := step(c); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *transaction) undo() error {
	var errs []error
	for _, undo := range slices.Backward(t.undos) {
		errs = append(errs, undo())
	}
	return errors.Join(errs...)
}

// stage makes a file's new folder, and writes its new content there.
func (t *transaction) stage(c Change) error {
	if c.To == "" {
		return nil
	}
	if err := t.makeDir(filepath.Dir(c.To)); err != nil || !c.IsEdited {
		return err
	}
	temporary := beside(c.To)
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return blame(c.To, err)
	}
	t.undos = append(t.undos, func() error { return os.Remove(temporary) })
	t.staged[c.To] = temporary
	_, err = f.Write(c.After)
	old, statErr := os.Stat(c.From)
	if err == nil && statErr == nil {
		err = f.Chmod(old.Mode().Perm())
	}
	if err == nil {
		err = f.Sync()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	return blame(c.To, err)
}

func (t *transaction) makeDir(dir string) error {
	if info, err := os.Stat(dir); err == nil && info.IsDir() {
		return nil
	}
	if err := t.makeDir(filepath.Dir(dir)); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	t.undos = append(t.undos, func() error { return os.Remove(dir) })
	return nil
}

// checkUnchanged compares content, since an edit may keep a file's size and time.
func checkUnchanged(c Change) error {
	if c.From == "" || !c.IsEdited {
		return nil
	}
	now, err := os.ReadFile(c.From)
	if err == nil && !bytes.Equal(now, c.Before) {
		return blame(c.From, source.ErrChanged)
	}
	return err
}

// stepAside frees a file's old name.
func (t *transaction) stepAside(c Change) error {
	if c.From == "" {
		return nil
	}
	aside := beside(c.From)
	if c.IsEdited {
		t.obsolete = append(t.obsolete, aside)
	} else {
		t.staged[c.To] = aside
	}
	return blame(c.From, t.move(c.From, aside))
}

func (t *transaction) takePlace(c Change) error {
	if c.To == "" {
		return nil
	}
	if _, err := os.Lstat(c.To); err == nil {
		return blame(c.To, fs.ErrExist)
	}
	return blame(c.To, t.move(t.staged[c.To], c.To))
}

func (t *transaction) move(from, to string) error {
	if err := t.rename(from, to); err != nil {
		return err
	}
	t.undos = append(t.undos, func() error { return os.Rename(to, from) })
	return nil
}

// beside returns an unused name in a file's folder, which the go command ignores.
func beside(name string) string {
	return filepath.Join(filepath.Dir(name), ".unknot-"+rand.Text()+".tmp")
}

// removeEmptied removes the folders above a file's old name that hold nothing now.
func removeEmptied(name string) {
	for dir := filepath.Dir(name); name != ""; dir = filepath.Dir(dir) {
		if info, err := os.Lstat(dir); err != nil || !info.IsDir() || os.Remove(dir) != nil {
			return
		}
	}
}

// blame makes an error name the user's file, and no temporary one.
func blame(name string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: name, Err: err}
}
