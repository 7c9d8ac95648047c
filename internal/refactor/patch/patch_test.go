package patch

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/internal/source"
)

// A tree is the content of files, by their paths from a root.
type tree map[string]string

type fataler interface{ Fatal(...any) }

func must(t fataler, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

func (files tree) plant(t fataler, root string) {
	for name, content := range files {
		must(t, os.MkdirAll(filepath.Dir(filepath.Join(root, name)), 0o777))
		must(t, os.WriteFile(filepath.Join(root, name), []byte(content), 0o666))
	}
}

// readTree also lists empty folders, which none of these tests should leave.
func readTree(t fataler, files *source.Snapshot, root string) tree {
	found := tree{}
	entries, err := files.ReadDir(root)
	must(t, err)
	for _, e := range entries {
		if !e.IsDir() {
			content, err := files.ReadFile(filepath.Join(root, e.Name()))
			must(t, err)
			found[e.Name()] = string(content)
			continue
		}
		below := readTree(t, files, filepath.Join(root, e.Name()))
		if len(below) == 0 && len(files.Edits()) == 0 {
			found[e.Name()+"/"] = ""
		}
		for name, content := range below {
			found[e.Name()+"/"+name] = content
		}
	}
	return found
}

var (
	names = rapid.SampledFrom([]string{"a.go", "b c.go", "d/é.go", "d/e/f", "g/h", "g/i"})
	lines = rapid.SliceOfN(rapid.SampledFrom([]string{"a\n", "b\n", "c\r\n", "\n", "d\n", "e\n", "f\n", "g\n", "h\n", "--- x\n", "z"}), 0, 30)
	texts = rapid.Map(lines, func(lines []string) string { return strings.Join(lines, "") })
)

// change does something at random to both a patch and a model of its files.
func change(t *rapid.T, p *Patch, root string, model tree) {
	name, other, text := names.Draw(t, "name"), names.Draw(t, "other"), texts.Draw(t, "text")
	path := filepath.Join(root, name)
	old, exists := model[name]
	_, isTaken := model[other]
	switch action := rapid.IntRange(0, 3).Draw(t, "action"); {
	case !exists:
		must(t, p.Create(path, []byte(text)))
		model[name] = text
	case action == 0:
		must(t, p.Delete(path))
		delete(model, name)
	case action == 1:
		at := rapid.IntRange(0, len(old)).Draw(t, "at")
		model[name] = old[:at] + text + old[min(len(old), at+3):]
		must(t, p.Set(path, []byte(model[name])))
	case isTaken:
		if err := p.Rename(path, filepath.Join(root, other)); !errors.Is(err, fs.ErrExist) {
			t.Fatalf("a rename onto a file gave %v", err)
		}
	default:
		must(t, p.Rename(path, filepath.Join(root, other)))
		model[other] = old
		delete(model, name)
	}
}

func TestSnapshotDiffAndDiskAgree(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
	rapid.Check(t, func(r *rapid.T) {
		root, copied := t.TempDir(), t.TempDir()
		model := tree(rapid.MapOf(names, texts).Draw(r, "files"))
		model["go.mod"] = ""
		model.plant(r, root)
		model.plant(r, copied)
		p := New(source.Disk())
		for range 2 {
			next := New(p.Files())
			for range 3 {
				change(r, next, root, model)
			}
			p.Append(next)
		}
		agree := func(what string, got tree) {
			if diff := cmp.Diff(model, got); diff != "" {
				r.Fatalf("%s:\n%s", what, diff)
			}
		}
		agree("the snapshot", readTree(r, p.Files(), root))

		diff, err := p.Diff(root)
		must(r, err)
		git := exec.Command("git", "-c", "core.autocrlf=false", "apply", "--allow-empty")
		git.Dir = copied
		git.Stdin = strings.NewReader(diff)
		if out, err := git.CombinedOutput(); err != nil {
			r.Fatalf("%s\n%s", out, diff)
		}
		agree("git apply of\n"+diff, readTree(r, source.Disk(), copied))

		must(r, p.Write(t.Context()))
		agree("the disk", readTree(r, source.Disk(), root))
	})
}

// sample returns a patch with a change of every kind.
func sample(t *testing.T) (p *Patch, root string, before tree) {
	root = t.TempDir()
	before = tree{"edited": "one\n", "deleted": "two\n", "old/renamed": "three\n"}
	before.plant(t, root)
	p = New(source.Disk())
	must(t, p.Edit(filepath.Join(root, "edited"), Edit{0, 3, "1"}))
	must(t, p.Delete(filepath.Join(root, "deleted")))
	must(t, p.Rename(filepath.Join(root, "old", "renamed"), filepath.Join(root, "new", "deep", "renamed")))
	must(t, p.Create(filepath.Join(root, "new", "made"), []byte("four\n")))
	return p, root, before
}

func wantUntouched(t *testing.T, root string, before tree, err, cause error) {
	t.Helper()
	if !errors.Is(err, cause) {
		t.Errorf("got the error %v, want %v", err, cause)
	}
	if diff := cmp.Diff(before, readTree(t, source.Disk(), root)); diff != "" {
		t.Error(diff)
	}
}

func TestWriteIsUndoneWhereverItFails(t *testing.T) {
	const renames = 6
	for failing := range renames {
		p, root, before := sample(t)
		calls := 0
		err := p.write(t.Context(), func(from, to string) error {
			calls++
			if calls > failing {
				return syscall.ENOSPC
			}
			return os.Rename(from, to)
		})
		wantUntouched(t, root, before, err, syscall.ENOSPC)
	}
}

func TestWriteStopsWhenInterrupted(t *testing.T) {
	p, root, before := sample(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	wantUntouched(t, root, before, p.Write(ctx), context.Canceled)
}

func TestWriteRefusesWhatHasChanged(t *testing.T) {
	for name, cause := range map[string]error{"edited": source.ErrChanged, "new/made": fs.ErrExist} {
		p, root, before := sample(t)
		meanwhile := tree{name: "someone's work\n"}
		meanwhile.plant(t, root)
		maps.Copy(before, meanwhile)
		wantUntouched(t, root, before, p.Write(t.Context()), cause)
	}
}

func TestWriteKeepsPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("files have no permission to execute")
	}
	p, root, _ := sample(t)
	must(t, os.Chmod(filepath.Join(root, "edited"), 0o750))
	must(t, p.Write(t.Context()))
	if info, err := os.Stat(filepath.Join(root, "edited")); err != nil || info.Mode().Perm() != 0o750 {
		t.Errorf("got %v, %v", info, err)
	}
}

func TestCompareFindsCommonLinesPastALargeChange(t *testing.T) {
	var before, after []string
	for i := range 1000 {
		before = append(before, fmt.Sprintln("line", i))
		if i%3 != 0 {
			after = append(after, before[i])
		}
	}
	after = slices.Insert(after, 300, "new\n")
	added, removed := Change{Before: []byte(strings.Join(before, "")), After: []byte(strings.Join(after, ""))}.LineCounts()
	if added != 1 || removed != 334 {
		t.Errorf("%d lines added and %d removed, want 1 and 334", added, removed)
	}
}
