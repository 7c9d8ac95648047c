package baseline

import (
	"regexp"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
)

// Follow returns the baseline as it is after packages have moved. The functions
// give the new import path of a package or folder, and the new name of a file as
// a graph of files has it. They return what has not moved as it is.
func (b *Baseline) Follow(renamePackage, renameFile func(string) string) *Baseline {
	moved := &Baseline{}
	for e, amount := range b.entries {
		for _, name := range []*string{&e.From, &e.Via, &e.To} {
			if *name != "" {
				*name = renamePackage(*name)
			}
		}
		moved.Add(e, amount)
	}
	for _, c := range b.cycles {
		rename := renamePackage
		switch level := callgraph.Level(c.Level); {
		case level == callgraph.LevelGroup || level == callgraph.LevelModule:
			rename = func(name string) string { return name }
		case level == callgraph.LevelFile:
			rename = renameFile
		case level.NeedsTypes() || strings.HasSuffix(c.Rule, "recursion"):
			rename = func(name string) string { return renameQualified(name, renamePackage) }
		}
		renamed := Cycle{Rule: c.Rule, Level: c.Level, Build: c.Build}
		for _, e := range c.Edges {
			renamed.Edges = append(renamed.Edges, Edge{rename(e.From), rename(e.To)})
		}
		for _, name := range c.Below {
			renamed.Below = append(renamed.Below, rename(name))
		}
		moved.AddCycle(renamed)
	}
	return moved
}

var qualifiedName = regexp.MustCompile(`[^\s()*\[\],]+`)

// renameQualified renames the packages in a name such as "(*example.com/shop/db.Table).Scan".
func renameQualified(name string, renamePackage func(string) string) string {
	return qualifiedName.ReplaceAllStringFunc(name, func(word string) string {
		dot := strings.LastIndexByte(word, '.')
		if dot <= 0 {
			return word
		}
		return renamePackage(word[:dot]) + word[dot:]
	})
}
