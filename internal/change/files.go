package change

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/internal/text/lazy"
)

// A version is one side's text of a Go file that the other side lacks.
type version struct {
	path  string
	lines []string // distinct; see [tellingLines]
}

// commonLine is how many added files may have a line before it says nothing
// about which of them a deleted file became.
const commonLine = 64

// renamedFiles returns the new path of each Go file that was moved. As for git, that
// is a file of which at least half is the same. Git itself would not look at a
// file that is not yet added.
func renamedFiles(old, now *source.Snapshot, changed []string) map[string]string {
	var deleted, added []string
	for _, path := range changed {
		if !strings.HasSuffix(path, ".go") {
			continue
		}
		switch was, is := old.IsFile(path), now.IsFile(path); {
		case was && !is:
			deleted = append(deleted, path)
		case is && !was:
			added = append(added, path)
		}
	}
	if len(deleted) == 0 || len(added) == 0 {
		return nil
	}
	renamed := map[string]string{}
	taken := map[string]bool{}
	for _, pair := range likelyPairs(readVersions(old, deleted), readVersions(now, added)) {
		if renamed[pair.from] == "" && !taken[pair.to] {
			renamed[pair.from] = pair.to
			taken[pair.to] = true
		}
	}
	return renamed
}

func readVersions(files *source.Snapshot, paths []string) []version {
	versions := make([]version, len(paths))
	for i, path := range paths {
		text, _ := files.ReadFile(path) // loading has made a skip of a file that cannot be read
		versions[i] = version{path, tellingLines(string(text))}
	}
	return versions
}

// A move changes the package's name, and the paths and names of what it imports.
var (
	packageOrImport = lazy.Regexp(`^(// Package|package) |^(import )?([\w.]+ )?"[^"]*"$`)
	qualifier       = lazy.Regexp(`\b[a-z][a-z0-9_]*\.([A-Z])`)
)

// tellingLines returns the lines of a Go file, without what a move would change in them.
func tellingLines(text string) []string {
	lines := []string{""} // so that files with nothing else are alike
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if !packageOrImport().MatchString(line) {
			lines = append(lines, qualifier().ReplaceAllString(line, "$1"))
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

type likeness struct {
	from, to   string
	percent    int // of the lines that are the same
	sharedPath int // how many bytes the two paths share at their ends
}

// likelyPairs returns the pairs of files that are alike, the most alike first.
func likelyPairs(deleted, added []version) []likeness {
	withLine := map[string][]int{}
	withName := map[string][]int{}
	for i, file := range added {
		for _, line := range file.lines {
			withLine[line] = append(withLine[line], i)
		}
		withName[filepath.Base(file.path)] = append(withName[filepath.Base(file.path)], i)
	}
	var pairs []likeness
	for _, from := range deleted {
		candidates := slices.Clone(withName[filepath.Base(from.path)])
		for _, line := range from.lines {
			if len(withLine[line]) <= commonLine {
				candidates = append(candidates, withLine[line]...)
			}
		}
		slices.Sort(candidates)
		for _, i := range slices.Compact(candidates) {
			if percent := percentShared(from.lines, added[i].lines); percent >= 50 {
				pairs = append(pairs, likeness{from.path, added[i].path, percent, sharedEnd(from.path, added[i].path)})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b likeness) int { return cmp.Or(b.percent-a.percent, b.sharedPath-a.sharedPath) })
	return pairs
}

// percentShared compares two sorted sets that both hold the empty line.
func percentShared(a, b []string) int {
	longer := max(len(a), len(b)) - 1
	if longer == 0 {
		return 100
	}
	shared := 0
	for _, line := range a[1:] {
		if _, ok := slices.BinarySearch(b, line); ok {
			shared++
		}
	}
	return 100 * shared / longer
}

func sharedEnd(a, b string) (n int) {
	for n < min(len(a), len(b)) && a[len(a)-1-n] == b[len(b)-1-n] {
		n++
	}
	return n
}
