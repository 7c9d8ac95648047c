package git

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// The modes of a tree's entries, apart from those of regular files.
const (
	modeAbsent    = "000000"
	modeLink      = "120000"
	modeSubmodule = "160000"
)

// An entry is what a commit has at a path where the working tree differs.
type entry struct {
	path, mode, hash string

	isSuspect bool // the working tree may be the same after all
	isRepo    bool // the working tree may have a repository here
}

// differences returns the paths at which a commit and the working tree differ.
// With no commit, those are all the files that git does not ignore.
func (r *Repo) differences(ctx context.Context, commit string) ([]entry, error) {
	var raw, listed string
	var both errgroup.Group
	list := []string{"ls-files", "-z", "--others", "--exclude-standard"}
	if commit == "" {
		list = append(list, "--cached")
	} else {
		both.Go(func() (err error) {
			raw, err = r.run(ctx, "", "diff-index", "--raw", "-z", "--no-renames", "--no-abbrev", "--ignore-submodules=none", commit, "--")
			return err
		})
	}
	both.Go(func() (err error) {
		listed, err = r.run(ctx, "", list...)
		return err
	})
	if err := both.Wait(); err != nil {
		return nil, err
	}
	entries, err := parseRaw(raw)
	if err != nil {
		return nil, err
	}
	isEntered := map[string]bool{}
	for _, e := range entries {
		isEntered[e.path] = true
	}
	for name := range strings.SplitSeq(listed, "\x00") {
		name, isFolder := strings.CutSuffix(name, "/")
		if name != "" && !isEntered[name] {
			entries = append(entries, entry{path: name, mode: modeAbsent, isRepo: isFolder || commit == ""})
		}
	}
	return r.withoutTheSame(ctx, entries)
}

// parseRaw reads records of the form ":OLDMODE NEWMODE OLDHASH NEWHASH STATUS", NUL, path, NUL.
func parseRaw(raw string) ([]entry, error) {
	var entries []entry
	for parts := strings.Split(raw, "\x00"); len(parts) >= 2; parts = parts[2:] {
		fields := strings.Fields(strings.TrimPrefix(parts[0], ":"))
		if len(fields) != 5 {
			return nil, fmt.Errorf("git diff-index: cannot read %q", parts[0])
		}
		newMode, newHash := fields[1], fields[3]
		e := entry{path: parts[1], mode: fields[0], hash: fields[2]}
		e.isRepo = e.mode == modeSubmodule || newMode == modeSubmodule
		// Without a new hash, git has only seen that the file is not as the index has it.
		e.isSuspect = strings.Trim(newHash, "0") == "" && (newMode == e.mode || newMode == modeAbsent) && !e.isRepo
		entries = append(entries, e)
	}
	return entries, nil
}

// withoutTheSame drops the suspects whose content is that of the commit. The porcelain
// `git diff` would do so too, but it rewrites the index.
func (r *Repo) withoutTheSame(ctx context.Context, entries []entry) ([]entry, error) {
	isSame := map[string]bool{}
	var files []entry
	for _, e := range entries {
		if !e.isSuspect {
			continue
		}
		name := filepath.Join(r.top, filepath.FromSlash(e.path))
		switch info, err := os.Lstat(name); {
		case err != nil:
		case info.Mode().IsRegular():
			files = append(files, e)
		case e.mode == modeLink:
			target, _ := os.Readlink(name)
			link, err := r.objects.read(e.hash)
			isSame[e.path] = err == nil && string(link.data) == filepath.ToSlash(target)
		}
	}
	// A file is the same either as it is, or once its line ends are converted.
	for _, args := range [][]string{{"hash-object", "--stdin-paths", "--no-filters"}, {"hash-object", "--stdin-paths"}} {
		if len(files) == 0 {
			break
		}
		var paths strings.Builder
		for _, e := range files {
			paths.WriteString(`"` + escaper.Replace(e.path) + "\"\n")
		}
		out, err := r.run(ctx, paths.String(), args...)
		if err != nil {
			return nil, err
		}
		for i, hash := range strings.Fields(out) {
			isSame[files[i].path] = hash == files[i].hash
		}
		files = slices.DeleteFunc(files, func(e entry) bool { return isSame[e.path] })
	}
	return slices.DeleteFunc(entries, func(e entry) bool { return isSame[e.path] }), nil
}

// escaper prepares a path for git's double quotes.
var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`)
