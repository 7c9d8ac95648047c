package source

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Edits laid over the disk look the same as those edits made on the disk.
func TestEditsAgreeWithTheDisk(t *testing.T) {
	paths := []string{"a.go", "b.go", "x/a.go", "x/y/a.go", "x/y/b.go", "z/a.go"}
	for seed := range uint64(50) {
		r := rand.New(rand.NewPCG(seed, 0))
		before, after := t.TempDir(), t.TempDir()
		snapshot := Disk()
		for _, path := range paths {
			name := filepath.Join(before, path)
			onDisk, edit := r.IntN(2) == 0, r.IntN(3)
			if onDisk {
				write(t, name, "old")
			}
			switch {
			case edit == 0:
				snapshot = snapshot.With(map[string]Content{name: Text([]byte("new"))})
				write(t, filepath.Join(after, path), "new")
			case edit == 1:
				snapshot = snapshot.With(map[string]Content{name: nil})
			case onDisk:
				write(t, filepath.Join(after, path), "old")
			}
		}
		want := readTree(t, Disk(), after, ".")
		if got := readTree(t, snapshot, before, "."); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %q, want %q", seed, got, want)
		}
		for _, path := range paths {
			if snapshot.IsFile(filepath.Join(before, path)) != Disk().IsFile(filepath.Join(after, path)) {
				t.Fatalf("seed %d: IsFile is wrong about %s", seed, path)
			}
		}
	}
}

func write(t *testing.T, name, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// readTree returns "path=text" for each file below a folder.
func readTree(t *testing.T, s *Snapshot, top, dir string) (files []string) {
	t.Helper()
	entries, err := s.ReadDir(filepath.Join(top, dir))
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range entries {
		path := filepath.Join(dir, e.Name())
		if e.IsDir() {
			files = append(files, readTree(t, s, top, path)...)
			continue
		}
		text, err := s.ReadFile(filepath.Join(top, path))
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, path+"="+string(text))
	}
	return files
}

func TestOnlyAFileThatWasReadCanBeLost(t *testing.T) {
	read, unread := filepath.Join(t.TempDir(), "read"), filepath.Join(t.TempDir(), "unread")
	write(t, read, "first")
	s := Disk()
	if _, err := s.ReadFile(read); err != nil {
		t.Fatal(err)
	}
	if changed := s.Changed(); changed != nil {
		t.Errorf("nothing has changed, but got %q", changed)
	}
	write(t, read, "second")
	if changed := s.Changed(); !slices.Equal(changed, []string{read}) {
		t.Errorf("changed: %q", changed)
	}
	if _, err := s.With(nil).ReadFile(read); !errors.Is(err, ErrChanged) {
		t.Errorf("a changed file gives %v", err)
	}
	if _, err := s.ReadFile(unread); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
	if lost := s.Lost(); len(lost) != 1 || lost[0].Path != read {
		t.Errorf("lost %v", lost)
	}
}
