package change

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// A subject is what a finding is about, in the names of the new side. Findings
// of one subject differ only in their places.
type subject struct {
	rule  string
	entry callgraph.Position // in the config
	about string
}

// A placed finding is one that a comparison has yet to pair.
type placed struct {
	index   int      // among its side's findings
	file    string   // by its new path
	members []string // of its cycle, by their new names, sorted
	line    func() string
}

// compareFindings returns the findings that only one side has.
func (s *sides) compareFindings(before, after []rules.Finding) Delta[rules.Finding] {
	var was map[subject][]placed
	if s.old != nil {
		was = bySubject(before, s.old.Code, s.names)
	}
	is := bySubject(after, s.now.Code, &newNames{})
	isOld, remains := make([]bool, len(after)), make([]bool, len(before))
	for subject, now := range is {
		if now[0].members != nil {
			pairCycles(was[subject], now, remains, isOld)
		} else {
			pairPlaces(was[subject], now, remains, isOld)
		}
	}
	pairMovedCycles(before, after, remains, isOld)
	return Delta[rules.Finding]{Added: unmarked(after, isOld), Removed: unmarked(before, remains)}
}

func unmarked(findings []rules.Finding, marks []bool) []rules.Finding {
	var rest []rules.Finding
	for i, f := range findings {
		if !marks[i] {
			rest = append(rest, f)
		}
	}
	return rest
}

func bySubject(findings []rules.Finding, code *load.Project, names *newNames) map[subject][]placed {
	packages := ownPackages(code)
	subjects := map[subject][]placed{}
	for i, f := range findings {
		rename := func(name string) string { return names.node(levelOf(f), name) }
		p := placed{index: i, file: names.file(f.File), line: sync.OnceValue(func() string { return lineAt(code.Files(), f.Position) })}
		for _, edge := range f.CycleEdges() {
			p.members = append(p.members, rename(edge.From))
		}
		slices.Sort(p.members)
		p.members = slices.Compact(p.members)

		var about []string
		switch {
		case p.members != nil && f.Cycle == nil && f.Path[0].Kind.IsTest():
			about = []string{rename(f.Path[0].From)} // each package's tests have a cycle of their own
		case p.members != nil:
		case f.IsChain():
			about = []string{rename(f.Nodes[0]), rename(f.Nodes[1])}
		case packages[filepath.Dir(f.File)] != nil:
			about = []string{names.node(callgraph.LevelPackage, packages[filepath.Dir(f.File)].ID)}
		}
		if f.Config == (callgraph.Position{}) && filepath.Ext(f.File) != ".go" {
			about = []string{fmt.Sprint(f.Position)} // it stands in the config, which both sides share
		}
		key := subject{f.Rule, f.Config, strings.Join(about, " ")}
		subjects[key] = append(subjects[key], p)
	}
	return subjects
}

// levelOf returns the level at which a finding's nodes are named.
func levelOf(f rules.Finding) callgraph.Level {
	switch {
	case f.Level != "":
		return f.Level
	case rules.Of(f.Rule).NeedsTypes && len(f.CycleEdges()) > 0:
		return callgraph.LevelFunc
	}
	return callgraph.LevelPackage
}

// lineAt returns the text of a line, with its spacing evened.
func lineAt(files *source.Snapshot, at callgraph.Position) string {
	text, _ := files.ReadFile(at.File) // the text only breaks a tie
	lines := strings.Split(string(text), "\n")
	if at.Line < 1 || at.Line > len(lines) {
		return ""
	}
	return strings.Join(strings.Fields(lines[at.Line-1]), " ")
}

// pairCycles marks each cycle as old that has no member beyond those of an old
// one. An old cycle remains while a cycle holds it, or is left of it.
func pairCycles(was, is []placed, remains, isOld []bool) {
	holding := map[string][]placed{}
	for _, old := range was {
		for _, member := range old.members {
			holding[member] = append(holding[member], old)
		}
	}
	for _, now := range is {
		shared := map[int]int{}
		for _, member := range now.members {
			for _, old := range holding[member] {
				shared[old.index]++
				isPart := shared[old.index] == len(now.members)
				isOld[now.index] = isOld[now.index] || isPart
				remains[old.index] = remains[old.index] || isPart || shared[old.index] >= min(2, len(old.members))
			}
		}
	}
}

// pairPlaces pairs the findings of one subject. If one side has more, those are
// left over that are least like any of the other side.
func pairPlaces(was, is []placed, remains, isOld []bool) {
	anywhere := func(placed) string { return "" }
	likenesses := []func(placed) string{anywhere}
	if len(was) > 0 && len(was) != len(is) {
		likenesses = []func(placed) string{
			func(p placed) string { return p.file + "\n" + p.line() },
			func(p placed) string { return p.file },
			func(p placed) string { return p.line() },
			anywhere,
		}
	}
	for _, likeness := range likenesses {
		waiting := map[string][]int{}
		for _, old := range was {
			if !remains[old.index] {
				waiting[likeness(old)] = append(waiting[likeness(old)], old.index)
			}
		}
		for _, now := range is {
			if alike := waiting[likeness(now)]; !isOld[now.index] && len(alike) > 0 {
				isOld[now.index] = true
				remains[alike[0]] = true
				waiting[likeness(now)] = alike[1:]
			}
		}
	}
}

// pairMovedCycles pairs the cycles of declarations that have moved to another package.
func pairMovedCycles(before, after []rules.Finding, remains, isOld []bool) {
	subjectOf := func(f rules.Finding) (subject, bool) {
		var members []string
		for _, name := range f.Nodes {
			members = append(members, unqualified(name))
		}
		slices.Sort(members)
		return subject{f.Rule, f.Config, strings.Join(members, " ")}, namesDeclarations(levelOf(f))
	}
	waiting := map[subject][]int{}
	for i, f := range before {
		if key, ok := subjectOf(f); ok && !remains[i] {
			waiting[key] = append(waiting[key], i)
		}
	}
	for i, f := range after {
		if key, ok := subjectOf(f); ok && !isOld[i] && len(waiting[key]) > 0 {
			isOld[i] = true
			remains[waiting[key][0]] = true
			waiting[key] = waiting[key][1:]
		}
	}
}
