package builds

import (
	"go/build/constraint"
	"maps"
	"slices"

	"github.com/unknot-dev/unknot/scc"
)

// MaxSteps limits the search among custom tags in one call of [OnCycles]. A
// step looks at one import. The question is NP-complete, but only tags that
// one cycle needs both on and off cost anything.
const MaxSteps = 5_000_000

// An Arc is an import that the builds which meet a constraint have.
type Arc struct {
	scc.Arc
	When  constraint.Expr
	Asked bool // find out whether this arc is on a cycle
}

// A Verdict says whether an arc is on a cycle.
type Verdict struct {
	Build    *Build // a real build in which it is; nil if there is none
	Unproven bool   // the search hit [MaxSteps]; Build may lack the cycle
}

// OnCycles returns a verdict for each asked arc, at the arc's index. It
// prefers the host's build, then the host's platform.
func OnCycles(host Build, arcs []Arc) []Verdict {
	return onCycles(host, arcs, MaxSteps)
}

func onCycles(host Build, arcs []Arc, steps int) []Verdict {
	s := &search{arcs: arcs, verdicts: make([]Verdict, len(arcs)), steps: steps}
	var all, onHost []liveArc
	for i, a := range arcs {
		all = append(all, liveArc{i, a.When})
		if host.Holds(a.When) {
			onHost = append(onHost, liveArc{i, nil})
		}
	}
	s.explore(host, onHost)
	for _, tangle := range s.tangles(all) {
		constraints := make([]constraint.Expr, len(tangle))
		for i, a := range tangle {
			constraints[i] = a.when
		}
		for _, b := range host.platformsFor(constraints) {
			if !s.undecided(tangle) {
				break
			}
			s.explore(b, narrow(tangle, b.fixed))
		}
	}
	return s.verdicts
}

type search struct {
	arcs     []Arc
	verdicts []Verdict
	steps    int // left
}

// A liveArc is an arc that the choices made so far have not ruled out.
type liveArc struct {
	index int
	when  constraint.Expr // what is left of its constraint
}

// narrow keeps the arcs that can exist given the known tags.
func narrow(live []liveArc, value func(tag string) (on, known bool)) []liveArc {
	kept := make([]liveArc, 0, len(live))
	for _, a := range live {
		if rest, possible := assume(a.when, value); possible {
			kept = append(kept, liveArc{a.index, rest})
		}
	}
	return kept
}

// undecided reports whether some asked arc has no proven verdict yet.
func (s *search) undecided(live []liveArc) bool {
	return slices.ContainsFunc(live, func(a liveArc) bool {
		v := s.verdicts[a.index]
		return s.arcs[a.index].Asked && (v.Build == nil || v.Unproven)
	})
}

// tangles returns the arcs inside each strong component that is undecided.
func (s *search) tangles(live []liveArc) [][]liveArc {
	vertices := map[int32]int32{}
	vertex := func(v int32) int32 {
		if _, ok := vertices[v]; !ok {
			vertices[v] = int32(len(vertices))
		}
		return vertices[v]
	}
	arcs := make([]scc.Arc, len(live))
	for i, a := range live {
		arcs[i] = scc.Arc{From: vertex(s.arcs[a.index].From), To: vertex(s.arcs[a.index].To)}
	}
	strong := scc.New(len(vertices), arcs).Strong(scc.Tarjan)
	tangles := make([][]liveArc, strong.Count)
	for i, a := range arcs {
		if c := strong.Of[a.From]; c == strong.Of[a.To] {
			tangles[c] = append(tangles[c], live[i])
		}
	}
	return slices.DeleteFunc(tangles, func(t []liveArc) bool { return !s.undecided(t) })
}

// explore decides the live arcs, for every setting of the tags that they
// still mention. The build b has the choices made so far.
func (s *search) explore(b Build, live []liveArc) {
	for _, tangle := range s.tangles(live) {
		harmless, contested := sortTags(tangle)
		switch {
		case len(harmless) > 0:
			// More arcs never mean fewer cycles.
			s.explore(b.withAll(harmless), narrow(tangle, func(tag string) (on, known bool) {
				on, known = harmless[tag]
				return on, known
			}))
		case len(contested) == 0:
			s.record(tangle, Verdict{Build: &b})
		case s.steps <= 0:
			s.record(tangle, Verdict{Build: &b, Unproven: true})
		default:
			tag := s.mostTelling(tangle, contested)
			s.explore(b.with(tag, false), narrow(tangle, setting(tag, false)))
			s.explore(b.with(tag, true), narrow(tangle, setting(tag, true)))
		}
	}
}

func (s *search) record(tangle []liveArc, verdict Verdict) {
	for _, a := range tangle {
		old := s.verdicts[a.index]
		if s.arcs[a.index].Asked && (old.Build == nil || old.Unproven && !verdict.Unproven) {
			s.verdicts[a.index] = verdict
		}
	}
}

func setting(tag string, on bool) func(string) (on, known bool) {
	return func(t string) (bool, bool) { return on, t == tag }
}

// sortTags splits the arcs' tags into those that all want one way, with that
// value, and those that are wanted both ways.
func sortTags(live []liveArc) (harmless map[string]bool, contested []string) {
	harmless = map[string]bool{}
	both := map[string]bool{}
	for _, a := range live {
		eachTag(a.when, true, func(tag string, on bool) {
			if was, seen := harmless[tag]; seen && was != on {
				both[tag] = true
			}
			harmless[tag] = on
		})
	}
	maps.DeleteFunc(harmless, func(tag string, _ bool) bool { return both[tag] })
	return harmless, slices.Sorted(maps.Keys(both))
}

// mostTelling returns the tag whose two settings leave the least to decide.
func (s *search) mostTelling(tangle []liveArc, tags []string) string {
	best := tags[0]
	least := 2*len(tangle) + 1
	for _, tag := range tags {
		s.steps -= 2 * len(tangle)
		if s.steps <= 0 {
			break
		}
		left := 0
		for _, on := range []bool{false, true} {
			for _, t := range s.tangles(narrow(tangle, setting(tag, on))) {
				left += len(t)
			}
		}
		if left < least {
			best, least = tag, left
		}
	}
	return best
}
