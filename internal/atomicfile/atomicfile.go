// Package atomicfile writes files so that a reader sees the old content or
// the new, and never a part.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// writing is held while a temporary file exists.
var writing sync.RWMutex

// Freeze waits for the writes under way and blocks all later ones. Call it
// before an early exit, so that no temporary file is left behind.
func Freeze() { writing.Lock() }

// Hold makes [Freeze] wait until release is called, for a change to several files.
// Until then, call neither [Write] nor [Create]: they could wait for Freeze.
func Hold() (release func()) {
	writing.RLock()
	return writing.RUnlock
}

// Write replaces the content of the named file, or creates it. It keeps the
// file's permissions and follows a symbolic link. A stream, which cannot be
// replaced, is added to; see [IsStream].
func Write(name string, data []byte) error {
	if IsStream(name) {
		return addToStream(name, data)
	}
	info, _ := os.Stat(name) // nil for a new file
	target := name
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		target = resolved
	}
	return blame(name, viaTemporary(target, data, func(temporary string) error {
		if info != nil {
			if err := os.Chmod(temporary, info.Mode().Perm()); err != nil {
				return err
			}
		}
		return os.Rename(temporary, target)
	}))
}

// Create is like [Write], but fails with [fs.ErrExist] if the name is taken.
func Create(name string, data []byte) error {
	return blame(name, viaTemporary(name, data, func(temporary string) error {
		err := os.Link(temporary, name)
		if err == nil || errors.Is(err, fs.ErrExist) {
			return err
		}
		// The file system has no hard links.
		if _, err := os.Lstat(name); err == nil {
			return fs.ErrExist
		}
		return os.Rename(temporary, name)
	}))
}

// viaTemporary writes data to a new file beside target and has publish move it.
func viaTemporary(target string, data []byte, publish func(temporary string) error) error {
	defer Hold()()
	temporary := filepath.Join(filepath.Dir(target), ".unknot-"+rand.Text()+".tmp")
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temporary) }()
	if _, err = f.Write(data); err == nil {
		err = f.Sync()
	}
	if err := cmp.Or(err, f.Close()); err != nil {
		return err
	}
	return publish(temporary)
}

// blame makes an error about the temporary file name the user's file.
func blame(name string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: name, Err: err}
}
