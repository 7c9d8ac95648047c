// Package typecheck type-checks a project from source, with no need of a compiled
// build cache.
//
// It gets its speed from doing little with dependencies. Only their outline
// is checked: the declarations that the exported ones lead to, without
// function bodies. A package that only those bodies import is never read.
//
// [Load] and [BuildSSA] check all packages against one set of types, for the
// graphs that span them. [Analyze] runs an analyzer on one package at a time,
// against the export data of its imports, and can cache each step.
//
// A package that cannot be checked becomes a [Failure], and the work goes on.
package typecheck
