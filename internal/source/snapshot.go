// Package source is the one way to a project's files.
//
// A [Snapshot] is the disk with edits laid over it. With no edits it is the
// working tree. A refactoring lays its patch over that, and a git revision lays
// over it the files that differ.
//
// A snapshot keeps no file's content, since most runs need only the top of
// each. It remembers the size and time of what it has read, and refuses to read
// a file again that has changed. So no result mixes two versions of one file.
//
// All names are absolute and clean.
package source

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"syscall"
)

// A Snapshot is a tree of files. It is safe for concurrent use.
type Snapshot struct {
	edits map[string]Content
	added map[string]map[string]bool // by folder: the names in it that edits write, or write below
	reads *readLog                   // shared with the snapshots that stand on this one
}

// Content gives the text of an edited file. It is nil for a deleted file.
type Content func() ([]byte, error)

// Text returns the content that is data.
func Text(data []byte) Content {
	return func() ([]byte, error) { return data, nil }
}

// Disk returns a snapshot of the disk, with no edits.
func Disk() *Snapshot { return &Snapshot{reads: newReadLog()} }

// With returns a snapshot that has the given edits on top of those of s.
func (s *Snapshot) With(edits map[string]Content) *Snapshot {
	edited := &Snapshot{edits: map[string]Content{}, added: map[string]map[string]bool{}, reads: s.reads}
	maps.Copy(edited.edits, s.edits)
	maps.Copy(edited.edits, edits)
	for name, content := range edited.edits {
		if content != nil {
			edited.addToFolders(name)
		}
	}
	return edited
}

// addToFolders enters a name in its folder, that folder in its own, and so on.
func (s *Snapshot) addToFolders(name string) {
	for dir := filepath.Dir(name); dir != name; name, dir = dir, filepath.Dir(dir) {
		if s.added[dir] == nil {
			s.added[dir] = map[string]bool{}
		}
		s.added[dir][filepath.Base(name)] = true
	}
}

// Edits returns the files that differ from the disk. The map must not be changed.
func (s *Snapshot) Edits() map[string]Content { return s.edits }

// Open opens a regular file.
func (s *Snapshot) Open(name string) (io.ReadCloser, error) {
	if _, isEdited := s.edits[name]; isEdited {
		return s.openEdited(name)
	}
	f, info, err := openRegular(name)
	if err := s.reads.note(name, info, err); err != nil {
		if f != nil {
			_ = f.Close()
		}
		return nil, err
	}
	return f, nil
}

// OpenStream opens a file that the user has named, which may be a pipe.
func (s *Snapshot) OpenStream(name string) (io.ReadCloser, error) {
	if info, err := s.Stat(name); err == nil && !info.Mode().IsRegular() {
		return os.Open(name)
	}
	return s.Open(name)
}

// ReadFile returns the content of a regular file.
func (s *Snapshot) ReadFile(name string) ([]byte, error) {
	return s.ReadInto(new(bytes.Buffer), name)
}

// ReadInto is like [Snapshot.ReadFile], and uses the space of buffer.
func (s *Snapshot) ReadInto(buffer *bytes.Buffer, name string) ([]byte, error) {
	f, err := s.Open(name)
	if err != nil {
		return nil, err
	}
	buffer.Reset()
	_, err = buffer.ReadFrom(f)
	return buffer.Bytes(), errors.Join(err, f.Close())
}

func (s *Snapshot) openEdited(name string) (io.ReadCloser, error) {
	content := s.edits[name]
	if content == nil {
		return nil, notExist("open", name)
	}
	data, err := content()
	if err != nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return io.NopCloser(bytes.NewReader(data)), nil
}

func notExist(op, name string) error { return &fs.PathError{Op: op, Path: name, Err: syscall.ENOENT} }

func openRegular(name string) (*os.File, fs.FileInfo, error) {
	// Without O_NONBLOCK, opening a pipe would wait for a writer.
	f, err := os.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, nil, err
	}
	info, err := f.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = &fs.PathError{Op: "open", Path: name, Err: errors.New("not a regular file")}
	}
	return f, info, err
}
