// Package change compares two revisions of a project.
//
// The old side is the merge base of the two, and the new side is the working
// tree or a later commit. Each is a snapshot, which is loaded like any other
// project, and today's config describes both.
//
// Most of the work is to know a thing again that has another name. Say that
// store/ became db/, and web/ gained an import of it:
//
//   - files.go pairs each deleted Go file with the added one that is most like
//     it: store/sql.go with db/sql.go.
//   - names.go concludes that package m/store is now m/db, and that its function
//     m/store.Open is m/db.Open. It gives every old name its new one.
//   - graph.go compares the two graphs under the new names. One edge is left
//     over: m/web -> m/db.
//   - cycles.go and findings.go do the same for cycles and findings.
//   - links.go finds what the main packages newly take from other modules.
//
// sides.go opens the two sides, and compare.go has the entry points.
package change
