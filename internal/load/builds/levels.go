package builds

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A processor holds the levels that an architecture can be compiled for.
type processor struct {
	variable string   // the setting that chooses the level
	levels   []string // the default first
	turnsOn  map[string][]string
}

// processors follows the table in `go help buildconstraint`.
var processors = map[string]processor{
	"386":      exclusive("GO386", "sse2", "softfloat"),
	"amd64":    rising("GOAMD64", "v1", "v1", "v2", "v3", "v4"),
	"arm":      rising("GOARM", "7", "5", "6", "7"),
	"arm64":    arm64(),
	"mips":     exclusive("GOMIPS", "hardfloat", "softfloat"),
	"mipsle":   exclusive("GOMIPS", "hardfloat", "softfloat"),
	"mips64":   exclusive("GOMIPS64", "hardfloat", "softfloat"),
	"mips64le": exclusive("GOMIPS64", "hardfloat", "softfloat"),
	"ppc64":    rising("GOPPC64", "power8", "power8", "power9", "power10"),
	"ppc64le":  rising("GOPPC64", "power8", "power8", "power9", "power10"),
	"riscv64":  rising("GORISCV64", "rva20u64", "rva20u64", "rva22u64", "rva23u64"),
	"wasm":     {levels: []string{""}, turnsOn: map[string][]string{"": {"satconv", "signext"}}},
}

// exclusive returns a processor whose levels each turn on only themselves.
func exclusive(variable string, levels ...string) processor {
	p := processor{variable, levels, map[string][]string{}}
	for _, level := range levels {
		p.turnsOn[level] = []string{level}
	}
	return p
}

// rising returns a processor whose levels also turn on those before them.
func rising(variable, byDefault string, levels ...string) processor {
	p := processor{variable, []string{byDefault}, map[string][]string{}}
	for i, level := range levels {
		p.turnsOn[level] = levels[:i+1]
		if level != byDefault {
			p.levels = append(p.levels, level)
		}
	}
	return p
}

// arm64 has two rising series, in which v9.0 includes v8.5, v9.1 v8.6 and so on.
func arm64() processor {
	p := rising("GOARM64", "v8.0", strings.Fields("v8.0 v8.1 v8.2 v8.3 v8.4 v8.5 v8.6 v8.7 v8.8 v8.9")...)
	nine := rising("GOARM64", "v9.0", strings.Fields("v9.0 v9.1 v9.2 v9.3 v9.4 v9.5")...)
	for minor, level := range nine.levels {
		included := fmt.Sprintf("v8.%d", min(minor+5, 9))
		p.turnsOn[level] = slices.Concat(nine.turnsOn[level], p.turnsOn[included])
	}
	p.levels = append(p.levels, nine.levels...)
	return p
}

// LevelVariable returns the setting that chooses an architecture's processor
// level, such as GOAMD64. It is empty if there is no choice.
func LevelVariable(arch string) string { return processors[arch].variable }

// LevelVariables returns every result of [LevelVariable], sorted.
func LevelVariables() []string {
	variables := map[string]bool{}
	for _, p := range processors {
		variables[p.variable] = true
	}
	delete(variables, "")
	return slices.Sorted(maps.Keys(variables))
}

// level returns the build's processor level, also where it is the default.
func (b Build) level() string {
	if levels := processors[b.Arch].levels; b.Level == "" && len(levels) > 0 {
		return levels[0]
	}
	return b.Level
}

// feature returns the value of the tag that is the build's architecture, a dot
// and name. A name from a later Go is left free, like a custom tag.
func (b Build) feature(name string) (on, isFixed bool) {
	turnsOn := processors[b.Arch].turnsOn
	on = name == b.Level || slices.Contains(turnsOn[b.level()], name)
	return on, on || turnsOn[name] != nil
}

// atEveryLevel returns b at each level of its architecture, its own first.
func (b Build) atEveryLevel() []Build {
	all := []Build{b}
	for _, level := range processors[b.Arch].levels {
		if level != b.level() {
			other := b
			other.Level = level
			all = append(all, other)
		}
	}
	return all
}

// movedLevel returns the level that the go command would choose for arch, with
// the settings of b.
func (b Build) movedLevel(arch string) string {
	moved := Build{Arch: arch}
	if LevelVariable(arch) == LevelVariable(b.Arch) {
		moved.Level = b.Level
	}
	return moved.level()
}
