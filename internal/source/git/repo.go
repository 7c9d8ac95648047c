// Package git reads a revision of a repository as a [source.Snapshot]: the disk,
// with the files that differ in that revision laid over it.
//
// It runs the git command, which knows worktrees, partial clones and filters. It
// uses only plumbing that writes nothing, so the working tree, the index and the
// stash stay as they are.
package git

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// A Repo is a repository with a working tree. It is safe for concurrent use.
type Repo struct {
	top       string // of the working tree, with symbolic links resolved
	env       []string
	isShallow bool
	objects   *objectReader

	// The folder reached is the one that git calls prefix. It is the top, unless
	// the caller's folder was reached through a link into the repository.
	reached, prefix string

	mu     sync.Mutex
	nested []*Repo // opened for snapshots
}

// Open opens the repository that holds the absolute folder dir. Its snapshots can
// be read until ctx is done or the repository is closed.
func Open(ctx context.Context, dir string) (*Repo, error) {
	// In a hook, git sets variables that hold only in the hook's own folder.
	env := environWithout("GIT_DIR", "GIT_INDEX_FILE")
	if os.Getenv("GIT_WORK_TREE") != "" {
		env = environWithout("GIT_INDEX_FILE")
	}
	return open(ctx, dir, env)
}

func environWithout(names ...string) []string {
	env := slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(names, name)
	})
	return append(env, "GIT_OPTIONAL_LOCKS=0", "LC_ALL=C")
}

func open(ctx context.Context, dir string, env []string) (*Repo, error) {
	r := &Repo{top: dir, env: env}
	out, err := r.run(ctx, "", "rev-parse", "--is-shallow-repository", "--show-toplevel", "--show-prefix")
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("git is not on PATH; install it to compare revisions")
	case err != nil && strings.Contains(err.Error(), "not a git repository"):
		return nil, fmt.Errorf("%s is in no git repository; revisions can be compared only in a clone, with its .git", dir)
	case err != nil:
		return nil, err
	}
	lines := strings.Split(out, "\n")
	if len(lines) < 3 {
		return nil, fmt.Errorf("%s is outside the repository's working tree", dir)
	}
	r.isShallow = lines[0] == "true"
	r.top = filepath.FromSlash(lines[1])
	r.reached = dir
	r.prefix = path.Clean(lines[2])
	for r.prefix != "." && isSameFolder(filepath.Dir(r.reached), filepath.Join(r.top, path.Dir(r.prefix))) {
		r.reached = filepath.Dir(r.reached)
		r.prefix = path.Dir(r.prefix)
	}
	r.objects = newObjectReader(r.command(ctx, "cat-file", "--batch"))
	return r, nil
}

func isSameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// fileName returns the absolute name, as the caller would reach it, of a path that git gives.
func (r *Repo) fileName(gitPath string) string {
	if rest, ok := strings.CutPrefix(gitPath, r.prefix+"/"); ok || r.prefix == "." {
		return filepath.Join(r.reached, filepath.FromSlash(rest))
	}
	return filepath.Join(r.top, filepath.FromSlash(gitPath))
}

// Close ends the processes that read objects.
func (r *Repo) Close() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.objects.close()
	for _, nested := range r.nested {
		nested.Close()
	}
}

// fetchAdvice is the remedy for history that a clone lacks.
const fetchAdvice = "fetch the history (`git fetch --unshallow`; with actions/checkout, `fetch-depth: 0`; on GitLab, `GIT_DEPTH: 0`)"

// Resolve returns the full hash of the commit that a revision names.
func (r *Repo) Resolve(ctx context.Context, rev string) (string, error) {
	if rev == "" || strings.ContainsAny(rev, "\r\n\x00") {
		return "", fmt.Errorf("%q is no revision; name a branch, a tag or a commit", rev)
	}
	// The revision goes to git's standard input, where it cannot be taken for a flag.
	named, err := r.objects.read(rev)
	if err == nil && named.kind == "tag" {
		named, err = r.objects.read(named.hash + "^{}")
	}
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, errMissing):
		return "", r.unknownRevision(rev)
	case err != nil:
		return "", fmt.Errorf("revision %q: %w", rev, err)
	case named.kind != "commit":
		return "", fmt.Errorf("%q is a %s, not a commit", rev, named.kind)
	}
	return named.hash, nil
}

func (r *Repo) unknownRevision(rev string) error {
	if rev == "HEAD" {
		return errors.New("the repository has no commit yet to compare with")
	}
	if _, err := r.objects.read("refs/remotes/origin/" + rev); err == nil {
		return fmt.Errorf("unknown revision %q; did you mean origin/%s?", rev, rev)
	}
	if r.isShallow {
		return fmt.Errorf("unknown revision %q, and the clone is shallow; %s", rev, fetchAdvice)
	}
	return fmt.Errorf("unknown revision %q; name a branch, a tag or a commit, and `git fetch` it if it is on a remote", rev)
}

// MergeBase returns the full hash of the commit at which two revisions parted.
func (r *Repo) MergeBase(ctx context.Context, rev, other string) (string, error) {
	first, err := r.Resolve(ctx, rev)
	if err != nil {
		return "", err
	}
	second, err := r.Resolve(ctx, other)
	if err != nil || first == second {
		return second, err
	}
	out, err := r.run(ctx, "", "merge-base", first, second)
	exit, isSilent := errors.AsType[*exec.ExitError](err)
	switch {
	case !isSilent || exit.ExitCode() != 1:
		return strings.TrimSpace(out), err
	case r.isShallow:
		return "", fmt.Errorf("the clone is shallow, and lacks the commit at which %s and %s parted; %s", rev, other, fetchAdvice)
	}
	return "", fmt.Errorf("%s and %s have no commit in common; name a revision of the same history", rev, other)
}

func (r *Repo) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir = r.top
	cmd.Env = r.env
	return cmd
}

// run returns what a git command writes, given its input. If the command fails
// without a word, the error wraps that of package exec.
func (r *Repo) run(ctx context.Context, input string, args ...string) (string, error) {
	cmd := r.command(ctx, args...)
	cmd.Stdin = strings.NewReader(input)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case err == nil:
		return string(out), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case stderr.Len() > 0:
		return "", fmt.Errorf("git %s: %s", args[0], complaint(stderr.String()))
	}
	return "", fmt.Errorf("git %s: %w", args[0], err)
}

func complaint(stderr string) string {
	return strings.Join(strings.Fields(strings.TrimPrefix(stderr, "fatal: ")), " ")
}
