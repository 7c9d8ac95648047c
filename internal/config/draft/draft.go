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

// A Rule is a layers, allow or forbid rule.
type Rule struct {
	Comment []string
	Kind    config.Kind

	Layers   [][]string
	From, To []string
	In       []string

	Name, Reason                string
	Exhaustive, Tests, Optional bool
	Except                      []Exception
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

// Settle makes the draft valid for the project that opts describes, by marking
// as optional the groups and rules that have a pattern with no match. It
// returns their names, and what could not be read of the project.
func (c *Config) MarkOptional(ctx context.Context, opts callgraph.Config) (unmatched []string, skipped []callgraph.Skip, err error) {
	parsed, err := c.Parse()
	if err != nil {
		return nil, nil, invalid(err)
	}
	opts.Exclude = parsed.Excludes
	code, err := callgraph.Open(ctx, opts)
	if err != nil {
		return nil, nil, err
	}
	g, goroot := code.Imports(), load.Of(code).Env().GOROOT
	for _, mistake := range parsed.Verify(g.Nodes, goroot) {
		unmatched = append(unmatched, c.markOptional(parsed, mistake.Line)...)
	}
	if parsed, err = c.Parse(); err == nil {
		err = parsed.Verify(g.Nodes, goroot).Err()
	}
	if err != nil {
		return nil, nil, invalid(err)
	}
	return unmatched, g.Skipped, nil
}

func invalid(err error) error {
	// The lines are those of a file that the user will not get, so they are only quoted.
	return fmt.Errorf("cannot write a valid config:\n%s", err.Error())
}

// markOptional marks the group or rule that a line is part of, and returns its
// name if it was not marked before.
func (c *Config) markOptional(parsed *config.Config, line int) []string {
	mark := func(optional *bool, name string) []string {
		if *optional {
			return nil
		}
		*optional = true
		return []string{name}
	}
	for i, r := range slices.Backward(parsed.Rules) {
		if r.Position.Line <= line {
			return mark(&c.Rules[i].Optional, fmt.Sprintf("rule %d", i+1))
		}
	}
	for i, g := range slices.Backward(parsed.Scope.Groups()) {
		if g.Position.Line <= line {
			return mark(&c.Groups[i].Optional, g.Name)
		}
	}
	return nil
}
