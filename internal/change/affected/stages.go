package affected

import (
	"iter"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/scc"
)

// Stages puts names in build order. nameOf gives each package's name: its own, or that
// of its module. A name's stage is above that of every other which it depends on
// outside tests, however indirectly. The members of a cycle share a stage.
func (r *Result) Stages(nameOf func(*load.Package) string, names iter.Seq[string]) [][]string {
	vertices := map[string]int32{}
	for _, pkg := range r.Code.Packages() {
		if _, ok := vertices[nameOf(pkg)]; !ok {
			vertices[nameOf(pkg)] = int32(len(vertices))
		}
	}
	var arcs []scc.Arc
	byCode, _ := importersIn(r.Code)
	for pkg, importers := range byCode {
		for _, importer := range importers {
			arcs = append(arcs, scc.Arc{From: vertices[nameOf(importer)], To: vertices[nameOf(pkg)]})
		}
	}
	g := scc.New(len(vertices), arcs)
	strong := g.Strong(scc.Tarjan)
	listed := make([][]string, strong.Count)
	for name := range names {
		unit := strong.Of[vertices[name]]
		listed[unit] = append(listed[unit], name)
	}

	stages := [][]string{}
	readyAt := make([]int, strong.Count)          // the first stage that can use a unit
	for unit, members := range strong.Members() { // each after those that it depends on
		stage := 0
		for _, v := range members {
			for _, next := range g.Successors(v) {
				stage = max(stage, readyAt[strong.Of[next]])
			}
		}
		readyAt[unit] = stage
		if len(listed[unit]) == 0 {
			continue
		}
		readyAt[unit]++
		if stage == len(stages) {
			stages = append(stages, nil)
		}
		stages[stage] = append(stages[stage], listed[unit]...)
	}
	for _, stage := range stages {
		slices.Sort(stage)
	}
	return stages
}
