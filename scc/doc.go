// Package scc finds the strong components of a directed graph, and what follows
// from them: an order, layers, tiers, choke points, and the cheapest arcs to
// remove so that no cycle is left.
//
// # Strong components
//
// Two vertices are in the same strong component if each reaches the other. Every
// cycle lies inside one component, so a graph is acyclic exactly when each
// component is one vertex without a loop. A graph can have exponentially many
// cycles but has at most n components, which makes them the way to report
// "every cycle, once".
//
// A depth-first search finds them in linear time. It numbers the vertices as it
// enters them, and tracks for each the earliest vertex that it can get back to.
// A vertex that can get back to none before itself is the leader of a component,
// whose other members are those entered since that are in no component yet. Each
// [Algorithm] is a variation on that idea, except [Kosaraju], which searches
// twice. [Graph.Certify] and [Graph.Verify] check the answer of any of them.
//
// # The condensation
//
// Shrink each strong component to one vertex, and what is left has no cycle. That
// is the [Condensation]. If an arc means "depends on", it gives an order in which
// to build, the layers that can be built in parallel, and the longest chain.
//
// # Other components
//
// Weak components ([Condensation.Weak]) are tiers, in which everything above
// reaches everything below. Some books use that name for what is here called
// connected: the pieces that remain when direction is ignored
// ([Graph.Connected]). Biconnected components ([Graph.Biconnected]) ignore
// direction too, and show where one vertex or one edge holds a piece together.
//
// # Breaking cycles
//
// [Graph.Cut] finds a lightest set of arcs whose removal leaves no cycle, and
// says whether it has proven that none is lighter.
//
// # Graphs
//
// A [Graph] has the vertices 0 to n-1 and takes four bytes per vertex and per
// arc. [Build] makes one from keys of any comparable type and a successor
// function, and [Find] goes from those straight to the components.
//
// Nothing here recurses, so a path of ten million vertices is as safe as a short
// one. Everything but [Graph.Cut] and [Condensation.Reduction] takes time linear
// in the size of the graph, and every result is the same on every run. Passing a
// vertex that is not in the graph panics, as an index out of range does.
//
// # Sources
//
//   - R. E. Tarjan and U. Zwick, Finding strong components using depth-first search, 2022.
//   - E. Nuutila and E. Soisalon-Soininen, On finding the strong components in a directed graph, 1993.
//   - H. N. Gabow, Path-based depth-first search for strong and biconnected components, 2000.
//   - R. E. Tarjan, A new algorithm for finding weak components, 1974.
//   - T. Leslie, Strongly connected components: an optimal algorithm as implemented in SciPy, 2013.
package scc
