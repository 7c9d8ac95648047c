package source

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// ReadDir returns the entries of a folder, sorted by name.
func (s *Snapshot) ReadDir(dir string) ([]fs.DirEntry, error) {
	entries, err := os.ReadDir(dir)
	if len(s.edits) == 0 {
		return entries, err
	}
	added := s.added[dir]
	if err != nil && added == nil {
		return nil, err
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool {
		_, isEdited := s.edits[filepath.Join(dir, e.Name())]
		return isEdited || added[e.Name()]
	})
	for name := range added {
		entries = append(entries, fs.FileInfoToDirEntry(s.editedInfo(filepath.Join(dir, name))))
	}
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	return entries, nil
}

// Stat describes a file or folder, following symbolic links. What an edit made
// has neither a size nor a time.
func (s *Snapshot) Stat(name string) (fs.FileInfo, error) { return s.describe(name, os.Stat) }

// Lstat is like [Snapshot.Stat], but describes a symbolic link itself.
func (s *Snapshot) Lstat(name string) (fs.FileInfo, error) { return s.describe(name, os.Lstat) }

// IsFile reports whether name exists and is no folder.
func (s *Snapshot) IsFile(name string) bool {
	info, err := s.Stat(name)
	return err == nil && !info.IsDir()
}

// IsDir reports whether name is a folder.
func (s *Snapshot) IsDir(name string) bool {
	info, err := s.Stat(name)
	return err == nil && info.IsDir()
}

func (s *Snapshot) describe(name string, onDisk func(string) (fs.FileInfo, error)) (fs.FileInfo, error) {
	content, isEdited := s.edits[name]
	switch {
	case content != nil || s.added[name] != nil:
		return s.editedInfo(name), nil
	case isEdited:
		return nil, notExist("stat", name)
	}
	return onDisk(name)
}

// An editedInfo describes a file that an edit writes, or a folder above one.
type editedInfo struct {
	name string
	mode fs.FileMode
}

func (s *Snapshot) editedInfo(name string) editedInfo {
	if s.edits[name] != nil {
		return editedInfo{filepath.Base(name), 0o666}
	}
	return editedInfo{filepath.Base(name), fs.ModeDir | 0o777}
}

func (i editedInfo) Name() string       { return i.name }
func (i editedInfo) Size() int64        { return 0 }
func (i editedInfo) Mode() fs.FileMode  { return i.mode }
func (i editedInfo) ModTime() time.Time { return time.Time{} }
func (i editedInfo) IsDir() bool        { return i.mode.IsDir() }
func (i editedInfo) Sys() any           { return nil }
