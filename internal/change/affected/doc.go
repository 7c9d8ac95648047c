// Package affected finds the packages whose build or tests a change can alter.
//
// It first finds the touches: the packages of which the change is a direct part.
// An edit to store/schema.sql touches store if store embeds that file. It touches
// only the tests of store if they embed it, or if it lies in store/testdata.
//
// A touch of a build then spreads against the imports outside tests: to api, which
// imports store, and to cmd/shop, which imports api. Last, it takes one step against
// the imports of tests, and stops there, since nothing imports a test. All the
// imports of every platform count.
//
// Mostly the project's own headers are enough. Dependencies are read only if the
// change is to one of them, and then for each main module on its own, because two
// modules may use different versions.
//
//	affected.go      opening the project, its configs and the old revision
//	files.go         which packages a file touches
//	embed.go         //go:embed
//	native.go        C and assembly
//	links.go         symbolic links to a changed file
//	modules.go       main modules, and what go.mod and go.work govern
//	requirements.go  new versions of dependencies
//	spread.go        from the touches to all that they affect
//	stages.go        build order
package affected
