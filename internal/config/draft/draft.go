// Package draft holds a config that is being written for a person to edit, and
// lays it out as commented YAML.
package draft

import (
	"context"
	"fmt"
	"slices"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/load"
)

// HowToUse ends the first comment of a new config.
const HowToUse = "`unknot` checks it, and `unknot rules` explains the rules."

// A Config is a config file's contents, with selectors as they are spelt.
// A comment is a list of paragraphs.
type Config struct {
	Dir string // the absolute folder at which ./ patterns start

	Header        []string
	GroupsComment []string
	Groups        []Group
	Rules         []Rule
	Suggestions   []string // lines of YAML, commented out after the rules
	Exclude       []string
}

// A Group is a named set of packages.
type Group struct {
	Comment  []string
	Name     string
	Packages []string
	Optional bool
}

// Tests is the value of a rule's key "tests".
type Tests string

// The values.
const (
	NoTests   Tests = ""
	WithTests Tests = "true"
	OnlyTests Tests = "only"
)

// A Rule is a layers, independent, allow or forbid rule.
type Rule struct {
	Comment []string
	Kind    config.Kind

	Layers   [][]string
	Members  []string // of an independent rule
	From, To []string
	In       []string

	Name, Reason                   string
	Tests                          Tests
	Exhaustive, Injected, Optional bool
	Except                         []Exception
}

// An Exception lets each of some packages import each of some others.
type Exception struct {
	Comment  []string
	From, To []string
}

// Parse reads the draft as the config that it will be.
func (c *Config) Parse() (*config.Config, error) {
	return config.Parse("the new config", c.Dir, c.Bytes())
}

// MarkOptional makes the draft valid for a project, by marking as optional the
// groups and rules that have a pattern with no match. It returns their names, and
// what could not be read of the part of the project that the draft does not exclude.
func (c *Config) MarkOptional(ctx context.Context, opts load.Options) (unmatched []string, skipped []callgraph.Skip, err error) {
	parsed, err := c.Parse()
	if err != nil {
		return nil, nil, invalid(err)
	}
	opts.Exclude = parsed.Excludes
	code, err := load.Open(ctx, opts)
	if err != nil {
		return nil, nil, err
	}
	imports := load.Hold(new(callgraph.Project), code).Imports()
	for _, mistake := range parsed.VerifyIn(code, imports.Nodes) {
		if optional, name := c.entryAt(parsed, mistake.Line); optional != nil && !*optional {
			*optional = true
			unmatched = append(unmatched, name)
		}
	}
	parsed, _ = c.Parse() // as before, but for the marks
	if err := parsed.VerifyIn(code, imports.Nodes).Err(); err != nil {
		return nil, nil, invalid(err)
	}
	return unmatched, imports.Skipped, nil
}

func invalid(err error) error {
	// The lines are those of a file that the user will not get, so they are only quoted.
	return fmt.Errorf("cannot write a valid config:\n%s", err.Error())
}

// entryAt returns the mark and the name of the rule or group that a line is part of.
func (c *Config) entryAt(parsed *config.Config, line int) (optional *bool, name string) {
	for i, r := range slices.Backward(parsed.Rules) {
		if r.Position.Line <= line {
			return &c.Rules[i].Optional, fmt.Sprintf("rule %d", i+1)
		}
	}
	for i, g := range slices.Backward(parsed.Scope.Groups()) {
		if g.Position.Line <= line {
			return &c.Groups[i].Optional, g.Name
		}
	}
	return nil, ""
}
