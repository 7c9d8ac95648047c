package analyzer

import (
	"context"
	"slices"
	"strings"
)

// A rule is a [Rule] with its code. Each stands in a file of its own, which
// registers it.
type rule struct {
	Rule
	find func(context.Context, *run) ([]Finding, error)
}

var registry []rule

// register adds a rule, keeping those that are always on first.
func register(r rule) {
	registry = append(registry, r)
	slices.SortFunc(registry, func(a, b rule) int {
		if order := compareBool(b.Always, a.Always); order != 0 {
			return order
		}
		return strings.Compare(a.ID, b.ID)
	})
}

// ruleOf describes the rule with an id. It is zero if there is none.
func ruleOf(id string) Rule {
	if i := slices.IndexFunc(registry, func(r rule) bool { return r.ID == id }); i >= 0 {
		return registry[i].Rule
	}
	return Rule{}
}

// Rules describes every rule.
func Rules() []Rule {
	rules := make([]Rule, len(registry))
	for i, r := range registry {
		rules[i] = r.Rule
	}
	return rules
}
