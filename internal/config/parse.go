package config

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config/selector"
)

// The keys of the format. A test holds the JSON Schema to them.
var (
	configKeys = []string{"version", "groups", "rules", "exclude", "affected"}
	commonKeys = []string{"name", "reason", "severity", "except", "tests", "optional"}
	ruleKeys   = []string{"layers", "forbid", "allow", "protect", "independent", "require", "reachable", "hide", "acyclic", "recursion"}
	optionKeys = map[string][]string{
		"layers":      {"strict", "exhaustive", "in", "injected"},
		"forbid":      {"transitive", "injected"},
		"allow":       {"injected"},
		"protect":     {"injected"},
		"independent": {"injected"},
		"reachable":   {"in"},
		"acyclic":     {"in"},
		"recursion":   {"in"},
	}

	// The rules that take "tests: only".
	onlyTestsKinds = []Kind{Layers, Forbid, Allow, Protect, Independent, Require}
)

// maxSelectors bounds the selectors of a config. One that takes packages away
// from several members counts for each.
const maxSelectors = 50_000

// A parser fills a config from a document.
type parser struct {
	*Document
	config    *Config
	selectors int
}

// admit counts selectors, and reports whether they are within the limit.
func (p *parser) admit(n int, at callgraph.Position) bool {
	if p.selectors <= maxSelectors && p.selectors+n > maxSelectors {
		p.Failf(at, "the config has more than the limit of %d selectors", maxSelectors)
	}
	p.selectors += n
	return p.selectors <= maxSelectors
}

func (p *parser) parseConfig() {
	top := p.Record(p.Root, "the config", nil, configKeys)
	p.parseGroups(top["groups"])
	if rules := top["rules"]; rules != nil && rules.kind != kindList && rules.kind != kindNothing {
		p.failType(rules, `"rules"`, `a list, with "- " before each rule`)
	} else {
		for _, v := range rules.List() {
			p.parseRule(v)
		}
	}
	if len(top["exclude"].List()) > 0 {
		p.config.Exclude = p.parseSelector(top["exclude"], `"exclude"`)
	}
	for _, v := range top["affected"].List() {
		record := p.Record(v, `an item of "affected"`, []string{"files", "packages"}, []string{"reason"})
		p.prose(record["reason"], `"reason"`)
		p.config.Affected = append(p.config.Affected, Tie{
			Files:    p.parseTerms(record["files"], `"files"`, p.config.Scope.ParsePath),
			Packages: p.parseSelector(record["packages"], `"packages"`),
		})
	}
}

func (p *parser) parseGroups(v *Value) {
	fields := p.Fields(v, `"groups"`)
	groups := make([]*selector.Group, len(fields))
	for i, f := range fields {
		if err := selector.CheckName(f.Key); err != nil {
			p.Failf(f.Position, "%v", err)
		} else {
			groups[i] = p.config.Scope.Declare(f.Key, f.Position)
		}
	}
	for i, f := range fields {
		g := groups[i]
		if g == nil {
			continue
		}
		packages := f.Value
		what := fmt.Sprintf("group %q", f.Key)
		if packages.kind == kindMapping {
			record := p.Record(packages, what, []string{"packages"}, []string{"optional"})
			packages = record["packages"]
			g.Optional = p.Flag(record["optional"], `"optional"`)
		}
		g.Selector = p.parseSelector(packages, what)
	}
	p.config.Scope.Define(func(g *selector.Group, err error) { p.Failf(g.Position, "group %q: %v", g.Name, err) })
}

func (p *parser) parseSelector(v *Value, what string) selector.Selector {
	return p.parseTerms(v, what, p.config.Scope.Parse)
}

// parseTerms reads one term or a list of them. A list inside the list, which is
// what an alias of a list gives, is taken apart.
func (p *parser) parseTerms(v *Value, what string, parse func(string, callgraph.Position) (selector.Term, error)) selector.Selector {
	if v == nil || v.kind == kindScalar && !p.admit(1, v.Position) {
		return nil
	}
	if v.kind == kindScalar {
		term, err := parse(v.text, v.Position)
		if err != nil {
			p.Failf(v.Position, "%v", err)
			return nil
		}
		return selector.Selector{term}
	}
	var s selector.Selector
	if v.kind != kindList {
		p.failType(v, what, "a selector or a list of selectors")
	} else if len(v.items) == 0 {
		p.Failf(v.Position, "%s is an empty list; name at least one package", what)
	}
	for _, item := range v.items {
		s = append(s, p.parseTerms(item, "an item of "+strings.TrimPrefix(what, "an item of "), parse)...)
	}
	return s
}

func (p *parser) parseRule(v *Value) {
	key, record := p.ruleRecord(v)
	if key == "" {
		return
	}
	r := Rule{
		Kind:       Kind(key),
		Position:   v.Position,
		Warning:    p.choice(record["severity"], "severity", "error", "warning") == "warning",
		Injected:   p.Flag(record["injected"], `"injected"`),
		Optional:   p.Flag(record["optional"], `"optional"`),
		Strict:     p.Flag(record["strict"], `"strict"`),
		Exhaustive: p.Flag(record["exhaustive"], `"exhaustive"`),
		Transitive: p.Flag(record["transitive"], `"transitive"`),
		In:         p.parseSelector(record["in"], `"in"`),
		Name:       p.prose(record["name"], `"name"`),
		Reason:     p.prose(record["reason"], `"reason"`),
	}
	p.parseTests(&r, record["tests"])
	for _, item := range record["except"].List() {
		e := p.Record(item, "an exception", []string{"from", "to"}, []string{"reason"})
		p.prose(e["reason"], `"reason"`)
		r.Except = append(r.Except, Exception{
			From:     p.parseSelector(e["from"], `"from"`),
			To:       p.parseSelector(e["to"], `"to"`),
			Position: item.Position,
		})
	}
	if in := record["in"]; in != nil && r.Kind == Layers && record["exhaustive"] == nil {
		p.Failf(in.Position, `"in" says which packages must have a layer, so it needs "exhaustive: true"`)
	}
	p.parseBody(&r, record[key])
	p.config.Rules = append(p.config.Rules, r)
}

func (p *parser) parseTests(r *Rule, v *Value) {
	takesOnly := slices.Contains(onlyTestsKinds, r.Kind)
	switch {
	case v == nil:
		r.Tests = r.Kind == Reachable
	case strings.EqualFold(v.text, "only") && takesOnly:
		r.Tests = true
		r.OnlyTests = true
	case strings.EqualFold(v.text, "only"):
		p.Failf(v.Position, `"tests: only" is for the rules about single imports; %q takes true or false`, r.Kind)
	case takesOnly && !isFlag(v):
		p.failType(v, `"tests"`, "true or false, or only")
	default:
		r.Tests = p.Flag(v, `"tests"`)
	}
}

// ruleRecord returns the key that says which rule v is, and all its values.
func (p *parser) ruleRecord(v *Value) (key string, record map[string]*Value) {
	for _, f := range v.fields {
		switch {
		case !slices.Contains(ruleKeys, f.Key):
		case key == "":
			key = f.Key
		default:
			p.Failf(f.Position, `this rule is both %q and %q; start each rule with its own "- "`, key, f.Key)
			return "", nil
		}
	}
	if key != "" {
		return key, p.Record(v, "the rule "+strconv.Quote(key), []string{key}, slices.Concat(optionKeys[key], commonKeys))
	}
	known := slices.Concat(ruleKeys, commonKeys, optionKeys["layers"], optionKeys["forbid"])
	if record := p.Record(v, "a rule", nil, known); record != nil && len(record) == len(v.fields) {
		p.Failf(v.Position, "the rule says nothing to check; it needs one of %s", listWords(ruleKeys))
	}
	return "", nil
}

// prose returns a name or a reason on one line.
func (p *parser) prose(v *Value, what string) string {
	if v == nil || v.kind == kindNothing {
		return ""
	}
	text, _ := p.Text(v, what)
	return strings.Join(strings.Fields(text), " ")
}

// parseBody reads the value of the key that names the rule.
func (p *parser) parseBody(r *Rule, v *Value) {
	switch r.Kind {
	case Layers:
		p.parseLayers(r, v)
	case Independent:
		p.parseIndependent(r, v)
	case Forbid:
		record := p.parseEnds(r, v, "from", "to", "transitive")
		r.Transitive = p.Flag(record["transitive"], `"transitive"`) || r.Transitive
	case Allow, Require:
		p.parseEnds(r, v, "from", "to")
	case Protect:
		p.parseEnds(r, v, "from", "packages")
	case Hide:
		p.parseEnds(r, v, "behind", "packages")
	case Reachable:
		r.From = p.parseSelector(v, `"reachable"`)
	case Acyclic:
		var levels []string
		for _, level := range callgraph.Levels() {
			levels = append(levels, string(level))
		}
		r.Level = callgraph.Level(p.choice(v, "level", levels...))
		if r.Level == callgraph.LevelGroup && len(p.config.Scope.Groups()) == 0 {
			p.Failf(v.Position, `"acyclic: group" needs "groups"`)
		}
	default:
		kind := p.choice(v, "kind of recursion", "bounded", "guarded", "none")
		r.Guarded = kind == "guarded"
		if kind == "bounded" || r.Guarded {
			r.Kind = UnboundedRecursion
		}
	}
}

func (p *parser) parseEnds(r *Rule, v *Value, fromKey, toKey string, optional ...string) map[string]*Value {
	record := p.Record(v, strconv.Quote(string(r.Kind)), []string{fromKey, toKey}, optional)
	r.From = p.parseSelector(record[fromKey], strconv.Quote(fromKey))
	r.To = p.parseSelector(record[toKey], strconv.Quote(toKey))
	return record
}

func (p *parser) parseLayers(r *Rule, v *Value) {
	before := len(p.mistakes)
	layers, notInAny := p.splitNegated(v, `"layers"`)
	for _, layer := range layers {
		r.Layers = append(r.Layers, p.parseMembers(layer, "a layer", notInAny))
	}
	if len(r.members()) == 1 && !r.Exhaustive && len(p.mistakes) == before {
		p.Failf(v.Position, `"layers" has only one layer, so it forbids nothing; list two or more, top first`)
	}
}

func (p *parser) parseIndependent(r *Rule, v *Value) {
	before := len(p.mistakes)
	members := p.parseMembers(v, `"independent"`, nil)
	for _, s := range members {
		// A group is one member, unless there is nothing else to keep it from.
		r.Members = append(r.Members, Member{s, hasStar(s, len(members) == 1)})
	}
	if len(members) == 1 && !r.Members[0].Split && len(p.mistakes) == before {
		p.Failf(v.Position, `"independent" has only one member, so it forbids nothing; list two or more, or use * as in ./feature/*/...`)
	}
}

func hasStar(s selector.Selector, inGroups bool) bool {
	return slices.ContainsFunc(s, func(t selector.Term) bool {
		return !t.Negated && (t.HasStar() || inGroups && t.Group() != nil && hasStar(t.Group().Selector, true))
	})
}

// parseMembers reads a list whose items are kept apart. Each item is a selector;
// the negated items, and negated, take away from all of them.
func (p *parser) parseMembers(v *Value, what string, negated selector.Selector) []selector.Selector {
	items, own := p.splitNegated(v, what)
	var members []selector.Selector
	for _, item := range items {
		if s := p.parseSelector(item, what); s != nil && p.admit(len(own)+len(negated), item.Position) {
			members = append(members, slices.Concat(s, own, negated))
		}
	}
	return members
}

// splitNegated parts the items of a list that start with ! from the others.
func (p *parser) splitNegated(v *Value, what string) (plain []*Value, negated selector.Selector) {
	for _, item := range v.List() {
		if strings.HasPrefix(strings.TrimSpace(item.text), "!") {
			negated = append(negated, p.parseSelector(item, what)...)
		} else {
			plain = append(plain, item)
		}
	}
	if len(plain) == 0 {
		p.Failf(v.Position, "%s names no packages", what)
	}
	return plain, negated
}
