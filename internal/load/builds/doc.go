// Package builds reasons about build constraints: which files one build holds,
// and whether some real build holds a set of imports together.
//
// # Terms
//
// A port is a pair of GOOS and GOARCH that `go tool dist list` prints. A level
// says how new a processor is, as GOAMD64=v3 does. A real build is a port at one
// of its levels, with or without cgo where the port has it, and with any custom
// tags except "ignore". Its compiler is gc, and its release tags are those of the
// Go in use. The host's build is the one that the go command would choose.
//
// A tag is fixed in a build if the port, level or Go version decides it, and
// free otherwise. Throughout, a nil constraint holds in every build.
//
// # Method
//
// Take three imports, each in a file with a constraint:
//
//	a -> b   windows && x
//	b -> a   linux
//	b -> a   y && !x || z
//
// Together they form a tangle: the imports inside one strong component. That is
// no cycle yet, since no build may have them all. [OnCycles] tries the host's
// build, and then each port, putting its fixed tags into the constraints. On
// Linux the first import falls away, and the tangle with it. On Windows the
// second does, and the free tags x, y and z are left.
//
// A tag that all the imports want the same way is harmless: more imports never
// mean fewer cycles, so y and z are simply turned on. Only a contested tag,
// wanted both on and off, needs both settings tried, and after each the strong
// components are found again. Here z has already made the third import hold, so
// x has become harmless, and the cycle is real. [Build.Simplify] then drops the
// tags that it does not need, which gives "GOOS=windows -tags=x,z".
//
// # Files
//
//	build.go    a build, its fixed tags, and how to describe it
//	ports.go    the ports, and the constraint in a file's name
//	levels.go   processor levels
//	expr.go     putting known tags into a constraint
//	cycles.go   the search for a build that has a cycle
//	cover.go    few builds that together hold some files
package builds
