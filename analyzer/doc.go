// Package analyzer draws conclusions from a dependency graph.
//
// [Check] runs the rules on a project and returns their findings, and [Enforce]
// does so for a test. [Open] reads a project once, with its config, for a caller
// that wants graphs too. [Analyzer] is for drivers of the go/analysis API.
//
// A [Shape] describes a graph without judging it: its cycles and how to cut them,
// its layers, build order and components. [Why] explains one dependency.
//
// The terms are these. A unit is a strong component: a largest set of nodes
// that all depend on each other, or else a single node. A cycle is a unit that
// has an edge. A cut is a set of edges whose removal leaves no cycle.
package analyzer
