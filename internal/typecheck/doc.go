// Package typecheck type-checks a project from source. It needs no compiled
// build cache, and gets its speed from doing little with dependencies.
//
// # Example
//
// Take a project with one package, whose function calls log.Print:
//
//	app -> log -> io
//	       log -> fmt
//
// The go command lists all four. app is in scope, so it is checked whole. Of
// log only the outline is checked. Its exported declarations mention io.Writer,
// so the outline of io is checked too. Only the bodies of its functions mention
// fmt, so fmt is never parsed.
//
// # Terms
//
//   - A listing is what one run of the go command says: packages, their files
//     and their imports. There is one for a workspace, or else for each module.
//   - A package is checked whole if its function bodies are checked too.
//   - The outline of a package is the declarations that its exported ones lead
//     to, without bodies or the names of parameters.
//     An importer cannot tell it from the whole package.
//   - A universe is a set of checked packages that share their types.
//   - A fault is what is wrong with one package, its culprit. Each package in
//     scope that a fault leaves without types becomes a [Failure], and the work
//     goes on without it.
//
// # Ways in
//
// [BuildSSA] checks all packages in one universe, for the call graphs that span
// them. [Summarize] caches an answer about such a program until any of its
// packages changes.
//
// [Analyze] and [Inspect] take one package at a time, against the export data of
// its imports. So they hold little in memory, and cache each package on its own.
// The key of a package has its files and what its imports export, so an edit that
// leaves the export data alone goes no further.
//
// [Outlines] serves callers that run a type checker of their own.
//
// # Files
//
//	scope.go      which packages to check, and the listing of them
//	savedlist.go  the cache of listings
//	check.go      parsing and checking one package
//	outline/      cutting a package down to its outline
//	cgo/          doing without a C compiler
//	mentions/     the types that a type is written with
//	universe.go   checking packages after their imports
//	importer.go   Outlines
//	ssa.go        BuildSSA and Summarize
//	analyze.go    Analyze and Inspect
//	run.go        their work on one package, with export.go and facts.go for what passes between packages
//	key.go        the keys of cache entries; cache/ stores the entries
//	failure.go    faults and failures, with version.go for code in a newer Go
//	schedule.go   doing each package once, in parallel
package typecheck
