package source

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
)

// ErrChanged is the cause when a file is no longer as it was first read.
var ErrChanged = errors.New("it has changed since it was first read")

// A readLog remembers which version of each file on disk was read.
type readLog struct {
	mu       sync.Mutex
	versions map[string]version
	lost     map[string]*fs.PathError
}

type version struct{ size, modified int64 }

func versionOf(info fs.FileInfo) version { return version{info.Size(), info.ModTime().UnixNano()} }

func newReadLog() *readLog {
	return &readLog{versions: map[string]version{}, lost: map[string]*fs.PathError{}}
}

// note takes the outcome of opening a file, and returns the error to report.
func (l *readLog) note(name string, info fs.FileInfo, err error) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	first, wasRead := l.versions[name]
	if err == nil {
		now := versionOf(info)
		if !wasRead || now == first {
			l.versions[name] = now
			return nil
		}
		err = &fs.PathError{Op: "open", Path: name, Err: ErrChanged}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && wasRead {
		l.lost[name] = pathErr
	}
	return err
}

// Lost returns, sorted by name, the files that were read once and could not be
// read again. A result that needed one of them is incomplete.
func (s *Snapshot) Lost() []*fs.PathError {
	s.reads.mu.Lock()
	defer s.reads.mu.Unlock()
	return slices.SortedFunc(maps.Values(s.reads.lost), func(a, b *fs.PathError) int { return strings.Compare(a.Path, b.Path) })
}

// Changed returns, sorted, the files that were read and are now different or gone.
func (s *Snapshot) Changed() []string {
	s.reads.mu.Lock()
	defer s.reads.mu.Unlock()
	var changed []string
	for name, first := range s.reads.versions {
		if info, err := os.Stat(name); err != nil || versionOf(info) != first {
			changed = append(changed, name)
		}
	}
	slices.Sort(changed)
	return changed
}
