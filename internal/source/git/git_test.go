package git

import (
	"bytes"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/internal/source"
)

// A checkout is a working tree under test.
type checkout struct {
	*testing.T
	dir string
}

func newCheckout(t *testing.T, files ...string) checkout {
	t.Helper()
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	t.Setenv("GIT_CONFIG_NOSYSTEM", "1")
	c := checkout{t, t.TempDir()}
	c.git("init", "-q", "-b", "main")
	c.write(files...)
	c.commit()
	return c
}

func (c checkout) at(rel string) checkout { return checkout{c.T, filepath.Join(c.dir, rel)} }

func (c checkout) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func (c checkout) git(args ...string) string {
	c.Helper()
	settings := []string{"-c", "user.name=t", "-c", "user.email=t@example.com", "-c", "protocol.file.allow=always"}
	cmd := exec.Command("git", append(settings, args...)...)
	cmd.Dir = c.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		c.Fatalf("git %v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func (c checkout) commit() {
	c.Helper()
	c.git("add", "-A")
	c.git("commit", "-q", "--allow-empty", "-m", "step")
}

// write takes pairs of a name and a content.
func (c checkout) write(files ...string) {
	c.Helper()
	for ; len(files) > 0; files = files[2:] {
		name := filepath.Join(c.dir, files[0])
		c.must(os.MkdirAll(filepath.Dir(name), 0o777))
		c.must(os.WriteFile(name, []byte(files[1]), 0o666))
	}
}

func (c checkout) snapshot(since string) (*source.Snapshot, error) {
	repo, err := Open(c.Context(), c.dir)
	if err != nil {
		return nil, err
	}
	c.Cleanup(repo.Close)
	base, err := repo.MergeBase(c.Context(), since, "HEAD")
	if err != nil {
		return nil, err
	}
	return repo.Snapshot(c.Context(), source.Disk(), base)
}

const absent = "(absent)"

// expect compares the edits of a snapshot with pairs of a name and a content.
func (c checkout) expect(since string, files ...string) {
	c.Helper()
	want := map[string]string{}
	for ; len(files) > 0; files = files[2:] {
		want[files[0]] = files[1]
	}
	snapshot, err := c.snapshot(since)
	c.must(err)
	got := map[string]string{}
	for name, content := range snapshot.Edits() {
		rel, err := filepath.Rel(c.dir, name)
		c.must(err)
		data := []byte(absent)
		if content != nil {
			data, err = snapshot.ReadFile(name)
			c.must(err)
		}
		got[filepath.ToSlash(rel)] = string(data)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		c.Errorf("since %s (-want +got):\n%s", since, diff)
	}
}

// contents returns the files on disk, by relative path.
func (c checkout) contents() map[string]string {
	files := map[string]string{}
	c.must(fs.WalkDir(os.DirFS(c.dir), ".", func(name string, e fs.DirEntry, err error) error {
		if name == ".git" {
			return fs.SkipDir
		}
		if err == nil && !e.IsDir() {
			data, err := os.ReadFile(filepath.Join(c.dir, name))
			c.must(err)
			files[name] = string(data)
		}
		return err
	}))
	return files
}

func TestEditsAreExactlyWhatDiffers(t *testing.T) {
	c := newCheckout(t, "a", "0", "b/x", "1", "b/c/é y", "2")
	old := c.contents()
	base := c.git("rev-parse", "HEAD")
	names := []string{"a", "a/z", "b", "b/x", "b/c/é y", "-d", "e/f"}
	r := rand.New(rand.NewPCG(1, 1))
	for range 40 {
		name := names[r.IntN(len(names))]
		switch r.IntN(8) {
		case 0:
			c.commit()
		case 1:
			c.git("add", "-A")
		case 2:
			c.git("rm", "-q", "-r", "-f", "--cached", "--ignore-unmatch", "--", name)
		case 3:
			_ = os.RemoveAll(filepath.Join(c.dir, name))
		default:
			top, _, _ := strings.Cut(name, "/")
			_ = os.Remove(filepath.Join(c.dir, top)) // a file gives way to a folder
			_ = os.RemoveAll(filepath.Join(c.dir, name))
			c.write(name, fmt.Sprint(r.IntN(3)))
		}
		var want []string
		now := c.contents()
		for name, content := range old {
			if now[name] != content {
				want = append(want, name, content)
			}
		}
		for name := range now {
			if old[name] == "" {
				want = append(want, name, absent)
			}
		}
		c.expect(base, want...)
	}
}

func TestTheOldSideIsTheMergeBase(t *testing.T) {
	c := newCheckout(t, "sub/a", "old", "top", "old", ".gitignore", "built\n")
	c.git("branch", "topic")
	c.write("later", "only on main")
	c.commit()
	c.git("tag", "-a", "-m", "v1", "v1")
	c.git("update-ref", "refs/tags/-v", "HEAD")
	c.git("checkout", "-q", "topic")
	c.write("sub/a", "new", "top", "new", "sub/built", "ignored")
	for _, since := range []string{"main", "v1", "-v", "HEAD"} {
		c.at("sub").expect(since, "a", "old", "../top", "old")
	}

	linked := checkout{t, filepath.Join(t.TempDir(), "linked")}
	c.git("worktree", "add", "-q", linked.dir, "main")
	linked.expect("topic", "later", absent)
}

func TestTouchedFilesDoNotDifferAndTheIndexStays(t *testing.T) {
	c := newCheckout(t, "converted.txt", "a\n", "committed.txt", "a\r\n", "changed.txt", "a\n")
	c.git("config", "core.autocrlf", "true")
	c.write("converted.txt", "a\r\n", "changed.txt", "b\r\n")
	c.must(os.Chtimes(filepath.Join(c.dir, "committed.txt"), time.Time{}, time.Now().Add(-time.Hour)))
	index := filepath.Join(c.dir, ".git", "index")
	before, err := os.ReadFile(index)
	c.must(err)
	c.expect("HEAD", "changed.txt", "a\n")
	if after, _ := os.ReadFile(index); !bytes.Equal(before, after) {
		t.Error("the index was rewritten")
	}
}

func TestSubmodules(t *testing.T) {
	lib := newCheckout(t, "lib.go", "one", "same.go", "same")
	c := newCheckout(t, "a", "a")
	c.git("submodule", "-q", "add", lib.dir, "lib")
	c.commit()
	c.expect("HEAD")
	c.expect("HEAD~", ".gitmodules", absent, "lib/lib.go", absent, "lib/same.go", absent)

	inner := c.at("lib")
	inner.write("new.go", "new")
	c.expect("HEAD", "lib/new.go", absent)
	inner.write("lib.go", "two")
	inner.commit()
	c.commit()
	c.expect("HEAD~", "lib/lib.go", "one", "lib/new.go", absent)
	inner.expect("HEAD~", "lib.go", "one", "new.go", absent)
}

func TestSymbolicLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need a privilege")
	}
	c := newCheckout(t, "sub/real", "old", "sub/odd\n\"name", "same")
	for link, target := range map[string]string{"gone": "real", "loop": "loop", "kept": "real"} {
		c.must(os.Symlink(target, filepath.Join(c.dir, "sub", link)))
	}
	c.commit()
	c.git("rm", "-q", "sub/gone", "sub/loop")
	c.git("rm", "-q", "--cached", "sub/kept", "sub/odd\n\"name")
	c.write("sub/real", "new")

	through := checkout{t, filepath.Join(t.TempDir(), "link")}
	c.must(os.Symlink(filepath.Join(c.dir, "sub"), through.dir))
	through.expect("HEAD", "gone", "old", "loop", "", "real", "old")
}

func TestBadInput(t *testing.T) {
	c := newCheckout(t, "a", "a")
	c.git("branch", "side")
	c.commit()
	c.commit()
	c.git("checkout", "-q", "--orphan", "unrelated")
	c.git("commit", "-q", "-m", "another root")
	c.git("checkout", "-q", "main")
	shallow := checkout{t, t.TempDir()}
	shallow.git("clone", "-q", "--depth=1", "--no-single-branch", "file://"+filepath.ToSlash(c.dir), ".")
	empty := checkout{t, t.TempDir()}
	empty.git("init", "-q")
	nowhere := checkout{t, t.TempDir()}
	t.Setenv("GIT_CEILING_DIRECTORIES", filepath.Dir(nowhere.dir))

	expect := func(c checkout, since, want string) {
		t.Helper()
		if _, err := c.snapshot(since); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("since %q: got %v, want %q", since, err, want)
		}
	}
	expect(c, "nonsense", `unknown revision "nonsense"; name a branch`)
	expect(c, "--output=x", `unknown revision "--output=x"`)
	expect(c, "", "is no revision")
	expect(c, "HEAD\nHEAD", "is no revision")
	expect(c, "HEAD:a", "is a blob, not a commit")
	expect(c, "@{upstream}", "no upstream")
	expect(c, "unrelated", "no commit in common")
	expect(shallow, "HEAD~1", "fetch-depth: 0")
	expect(shallow, "origin/side", "fetch-depth: 0")
	expect(shallow, "side", "did you mean origin/side?")
	expect(empty, "HEAD", "no commit yet")
	expect(nowhere, "HEAD", "in no git repository")
	t.Setenv("PATH", nowhere.dir)
	expect(c, "HEAD", "git is not on PATH")
}
