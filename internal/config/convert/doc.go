// Package convert turns the config of another import linter into unknot's.
//
// The aim is the same verdict on every import, also in folders and files that
// are yet to be written. Whatever is lost on the way is listed.
//
// # Patterns
//
// The other tools pick files by globs and regular expressions. Either is read as
// a regular expression, and spelt out as paths with wildcards:
//
//	(^|/)mocks?/    ./**/mock/**/*.go  ./**/mocks/**/*.go
//
// Spelling out takes a few liberties, such as a bare dot for a dot. So the result
// is held against the expression on each file of the project. If the two differ,
// or there is no such spelling, the files that match today are listed instead.
//
// The base is the folder at which the other tool's paths start.
//
// # Files
//
//	convert.go           tells the tools apart; what they share
//	folders.go           the project's packages, as paths from the base
//	fileset.go           a glob or an expression, as patterns that are held against the project
//	wildcards.go         spelling an expression out
//	archlint_spec.go     reads a config of go-arch-lint
//	archlint_groups.go   its components, as groups
//	archlint_vendors.go  its vendors, as groups
//	archlint.go          its deps and exclusions, as rules
//	archlint_deepscan.go what deepScan adds to a rule
//	depguard_spec.go     reads depguard's lists, from its own file or golangci-lint's
//	depguard_files.go    the files that a list covers
//	depguard.go          the lists, as rules
package convert
