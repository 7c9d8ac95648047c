// Package callgraph turns Go code into a dependency graph whose edges carry
// their evidence.
//
// A [Graph] has named nodes and directed edges. An edge A -> B means that A
// depends on B. The graph's [Level] says what a node is: a package, a module,
// a directory, a group of packages, a file, a type or a function. All levels
// share the one graph type, so code that reads a graph works at every level.
//
// A [Site] is a place in the source that makes an edge exist: an import, a
// call, or the mention of a name. A [Symbol] is a name used across an edge.
// The number of symbols is the edge's weight, an estimate of the work of
// removing it.
//
// [Open] reads a project and [Project.Graph] builds its graph at one level.
// [Parse] reads a graph that some other program wrote.
package callgraph
