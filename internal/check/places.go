package check

import (
	"bufio"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/source"
)

// This file looks up what a report needs to know of files, since it reads none.

// columns returns the column in UTF-16 code units of each position in a result
// for which that is not the column in bytes.
func columns(files *source.Snapshot, result *Result) map[callgraph.Position]int {
	byFile := map[string][]callgraph.Position{}
	add := func(at callgraph.Position) {
		if at.Column > 2 { // one byte is one code unit
			byFile[at.File] = append(byFile[at.File], at)
		}
	}
	for _, f := range result.Findings {
		add(f.Position)
		add(f.Config)
		for _, step := range f.Path {
			add(step.Position)
		}
		if f.Cycle != nil {
			for _, step := range f.Cycle.Cut {
				add(step.Position)
			}
		}
	}
	for _, skip := range result.Skipped {
		add(skip.Position)
	}
	var differing map[callgraph.Position]int
	for file, places := range byFile {
		lines := readLines(files, file, slices.MaxFunc(places, callgraph.Position.Compare).Line)
		for _, at := range places {
			if at.Line < 1 || at.Line > len(lines) || at.Column-1 > len(lines[at.Line-1]) {
				continue
			}
			before := strings.TrimPrefix(lines[at.Line-1][:at.Column-1], "\ufeff")
			if column := len(utf16.Encode([]rune(before))) + 1; column != at.Column {
				if differing == nil {
					differing = map[callgraph.Position]int{}
				}
				differing[at] = column
			}
		}
	}
	return differing
}

// readLines returns as many of a file's first n lines as can be read.
func readLines(files *source.Snapshot, name string, n int) (lines []string) {
	f, err := files.Open(name)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }()
	for r := bufio.NewReader(f); err == nil && len(lines) < n; {
		var line string
		line, err = r.ReadString('\n')
		lines = append(lines, line)
	}
	return lines
}

// anchor returns a file that stands for the project where a skip has no place.
func (p *Project) anchor(skipped []callgraph.Skip) string {
	var candidates []string
	if i := slices.IndexFunc(skipped, func(s callgraph.Skip) bool { return s.File == "" }); i >= 0 {
		if pkg := p.Code.Package(skipped[i].Package); pkg != nil && pkg.Own && pkg.Module != nil {
			candidates = append(candidates, filepath.Join(pkg.Module.Dir, "go.mod"))
		}
	}
	for _, m := range p.Code.Modules() { // the outermost comes first
		candidates = append(candidates, filepath.Join(m.Dir, "go.mod"))
	}
	candidates = append(candidates, p.Config.File)
	if i := slices.IndexFunc(candidates, p.Code.Files().IsFile); i >= 0 {
		return candidates[i]
	}
	for _, pkg := range p.Code.Packages() {
		if pkg.InScope && len(pkg.Files) > 0 {
			return pkg.Files[0].Path
		}
	}
	return ""
}
