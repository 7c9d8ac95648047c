// Package config finds, reads and checks .unknot.yaml.
//
// Reading has two steps. [Read] and [Parse] need only the text, and catch
// unknown keys, wrong types and the like. [Config.VerifyIn] needs the project's
// packages, and catches selectors that match nothing. Both report every mistake
// that they find, as [Mistakes].
//
// This is the only package that knows YAML. Other files are read through
// [Document], and written with the help of [Quote].
//
// # Files
//
//	config.go, rule.go  what a config says
//	open.go             which configs hold a package
//	text.go, yaml.go    bytes to values, within limits
//	document.go         taking values apart
//	parse.go            values to a config
//	verify.go           a config held against the code
//	mistake.go          what the last four report
//	follow.go           rewriting patterns when a package moves
package config
