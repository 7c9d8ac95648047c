// Package counters holds cycles for the tests. A function whose name starts with
// "open" must be on a cycle that has no guard, and no other may be.
package counters

import (
	"errors"
	"fmt"
	"log"
	"slices"
)

const limit = 100

var errDeep = errors.New("too deep")

type node struct {
	kids   []*node
	next   *node
	visits int
}

// Parameters.

func up(n *node, depth int) {
	if depth > limit {
		return
	}
	for _, k := range n.kids {
		up(k, depth+1)
	}
}

func down(n *node, left uint) {
	if left == 0 {
		return
	}
	down(n.next, left-1)
}

func mirrored(n *node, depth, most int) {
	depth++
	if most >= depth {
		mirrored(n.next, depth, most)
	}
}

func checksHere(n *node, depth int) {
	if depth >= limit {
		log.Panic("too deep")
	}
	stepsThere(depth, n)
}

func stepsThere(level int, n *node) { checksHere(n.next, level+1) }

func check(depth int) error {
	if depth > limit {
		return fmt.Errorf("deeper than %d", limit)
	}
	return nil
}

func byHelper(n *node, depth int) error {
	if err := check(depth); err != nil {
		return err
	}
	return byHelper(n.next, depth+1)
}

func descend(depth int) (int, error) {
	if err := check(depth); err != nil {
		return 0, err
	}
	return depth + 1, nil
}

func steppedByHelper(n *node, depth int) (err error) {
	defer func() { _ = err }()
	if depth, err = descend(depth); err != nil {
		return err
	}
	return steppedByHelper(n.next, depth)
}

func byPointer(n *node, depth *int) {
	*depth++
	defer func() { *depth-- }()
	if *depth < limit {
		byPointer(n.next, depth)
	}
}

func byPath(n *node, path []*node) {
	if len(path) < limit {
		byPath(n.next, append(path, n))
	}
}

func each(ns []*node, visit func(*node)) {
	for _, n := range ns {
		visit(n)
	}
}

func inLiteral(n *node, depth int) {
	if depth < limit {
		each(n.kids, func(k *node) { inLiteral(k, depth+1) })
	}
}

func inIterator(n *node, depth int) {
	if depth < limit {
		for k := range slices.Values(n.kids) {
			inIterator(k, depth+1)
		}
	}
}

func generic[T any](v T, depth int) {
	if depth < limit {
		generic(v, depth+1)
	}
}

func nested(n *node, outer, inner int) {
	if outer > limit || inner > limit {
		return
	}
	nested(n.next, outer, inner+1)
	nested(n.next, outer+1, 0)
}

func openPlain(n *node) {
	if n != nil {
		openPlain(n.next)
	}
}

func openNeverStepped(n *node, depth int) {
	if depth < limit {
		openNeverStepped(n.next, depth)
	}
}

func openNeverCompared(n *node, depth int) { openNeverCompared(n.next, depth+1) }

func openWrongWay(n *node, depth int) {
	if depth < limit {
		openWrongWay(n.next, depth-1)
	}
}

func openWrongSide(n *node, depth int) {
	if depth > limit {
		openWrongSide(n.next, depth+1)
	}
}

func openOnlyWarns(n *node, depth int) {
	if depth > limit {
		log.Print("deep")
	}
	openOnlyWarns(n.next, depth+1)
}

func openCheckedLate(n *node, depth int) {
	openCheckedLate(n.next, depth+1)
	if depth > limit {
		panic(errDeep)
	}
}

func openCheckedSometimes(n *node, depth int) {
	if n.next == nil && depth > limit {
		return
	}
	openCheckedSometimes(n.next, depth+1)
}

func openSteppedSometimes(n *node, depth int) {
	if n.next == nil {
		depth++
	}
	if depth < limit {
		openSteppedSometimes(n.next, depth)
	}
}

func openErrorIgnored(n *node, depth int) {
	_ = check(depth)
	openErrorIgnored(n.next, depth+1)
}

func openErrorLogged(n *node, depth int) {
	if err := check(depth); err != nil {
		log.Print(err)
	}
	openErrorLogged(n.next, depth+1)
}

func openResetHere(n *node, depth int) {
	if depth < limit {
		openResetThere(n, depth+1)
		sound(n, depth+1)
	}
}

func openResetThere(n *node, _ int) { openResetHere(n.next, 0) }

func sound(n *node, depth int) { openResetHere(n.next, depth) }

func openJumpsOver(n *node, depth int) {
	if depth != 101 {
		openJumpsOver(n.next, depth+2)
	}
}

func openLimitMoves(n *node, depth, most int) {
	if depth < most {
		openLimitMoves(n.next, depth+1, most+1)
	}
}

func openPosition(s string, i int) {
	if i < len(s) {
		openPosition(s, i+1)
	}
}

func openShrinks(xs []int) {
	if len(xs) > 0 {
		openShrinks(xs[1:])
	}
}

// Fields and variables.

type parser struct {
	src           string
	pos, end      int
	depth, most   int
	budget, steps int
	stack         []int
}

func (p *parser) enter() error {
	if p.depth >= p.most {
		return errDeep
	}
	p.depth++
	return nil
}

func (p *parser) leave() { p.depth-- }

func (p *parser) fail(why string) { panic(why) }

func (p *parser) mustEnter() func() {
	if p.depth++; p.depth > limit {
		p.fail("too deep")
	}
	return p.leave
}

func (p *parser) tooDeep() bool { return p.most > 0 && p.depth > p.most }

func (p *parser) list() error {
	if err := p.enter(); err != nil {
		return err
	}
	defer p.leave()
	for p.pos < p.end {
		if err := p.item(); err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) item() error { return p.list() }

func (p *parser) panics() {
	defer p.mustEnter()()
	p.panics()
	p.panics()
}

func (p *parser) optional() {
	p.depth++
	if !p.tooDeep() {
		p.optional()
	}
	p.depth--
}

func (p *parser) inIterators(rows [][]int) {
	defer p.mustEnter()()
	for row := range slices.Values(rows) {
		for range slices.Values(row) {
			p.inIterators(rows)
		}
	}
}

func (p *parser) openInIterator(row []int) {
	for range slices.Values(row) {
		p.openInIterator(row)
		p.mustEnter()
	}
}

func (p *parser) spends() {
	if p.budget--; p.budget > 0 {
		p.spends()
	}
}

func (p *parser) pushes() {
	p.stack = append(p.stack, p.pos)
	if len(p.stack) <= limit {
		p.pushes()
	}
	p.stack = p.stack[:len(p.stack)-1]
}

func (p *parser) saves() {
	old := p.depth
	defer func() { p.depth = old }()
	if p.depth = old + 1; p.depth < limit {
		p.saves()
		p.saves()
	}
}

func (p *parser) copies() {
	if p.depth < limit {
		sub := *p
		sub.depth++
		sub.copies()
	}
}

func newParser(depth int) *parser { return &parser{depth: depth} }

func (p *parser) constructs() {
	if p.depth < limit {
		newParser(p.depth + 1).constructs()
	}
}

func (p parser) deeper() parser { p.depth++; return p }

func (p parser) byValue() {
	if p.depth < limit {
		p.deeper().byValue()
	}
}

func (p *parser) guardedWay() {
	defer p.mustEnter()()
	p.openValue()
}

func (p *parser) openValue() {
	if p.pos > 0 {
		p.openLiteral()
	}
	p.guardedWay()
}

func (p *parser) openLiteral() { p.openValue() }

func (p *parser) openLeavesFirst() {
	p.mustEnter()
	p.leave()
	p.openLeavesFirst()
}

func (p *parser) enterAndLeave() { defer p.leave(); p.mustEnter() }

func (p *parser) openHelperLeaves() { p.enterAndLeave(); p.openHelperLeaves() }

func (p *parser) openIgnores() { _ = p.enter(); p.openIgnores() }

func (p *parser) openResets() {
	p.mustEnter()
	if p.pos > 0 {
		p.depth = 0
	}
	p.openResets()
}

func (p *parser) reset() { *p = parser{} }

func (p *parser) openResetByHelper() { p.mustEnter(); p.reset(); p.openResetByHelper() }

func (p *parser) openStartsAfresh() { p.mustEnter(); (&parser{src: p.src}).openStartsAfresh() }

func (p *parser) openConstructs() { p.mustEnter(); newParser(0).openConstructs() }

func (p parser) enterCopy() bool { p.depth++; return p.depth < limit }

func (p *parser) openStepsCopy() {
	if p.enterCopy() {
		p.openStepsCopy()
	}
}

func (p *parser) openOtherField() {
	if p.steps++; p.depth < limit {
		p.openOtherField()
	}
}

func (p *parser) openCursor() {
	if p.pos < p.end && p.src[p.pos] == '(' {
		p.pos++
		p.openCursor()
	}
}

func (n *node) openCountsPerNode() {
	if n.visits++; n.visits < limit {
		n.next.openCountsPerNode()
	}
}

var level int

func global() {
	level++
	defer func() { level-- }()
	if level < limit {
		global()
	}
}

func captures() {
	depth := 0
	var walk func()
	walk = func() {
		depth++
		defer func() { depth-- }()
		if depth < limit {
			walk()
			walk()
		}
	}
	walk()
}

type meter struct{ level int }

func (m *meter) down() bool { m.level++; return m.level <= limit }

type decoder struct {
	meter meter
	opts  struct{ most int }
	depth int
}

func (d *decoder) inPart() {
	if ok := d.meter.down(); ok {
		d.inPart()
	}
	d.meter.level--
}

func (d *decoder) stepsAround() error {
	switch {
	case d.depth > d.opts.most:
		return errDeep
	default:
		return d.aroundCall()
	}
}

func (d *decoder) aroundCall() error {
	for range 3 {
		d.depth++
		err := d.stepsAround()
		d.depth--
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) openStepsOnOneWay(first bool) {
	if d.depth > limit {
		return
	}
	if first {
		d.depth++
		defer func() { d.depth-- }()
	}
	d.openStepsOnOneWay(!first)
}

func (d *decoder) openChecks() { _ = d.meter.down() && d.openAfresh() }

func (d *decoder) openAfresh() bool { new(decoder).openChecks(); return true }

type scope struct {
	name  string
	depth int
}

func inStruct(s scope) {
	if s.depth < limit {
		inStruct(scope{s.name, s.depth + 1})
	}
}

func openDropsCounter(s scope) {
	if s.depth++; s.depth < limit {
		openDropsCounter(scope{name: s.name})
	}
}

type expr interface{ eval(depth int) error }

type negation struct{ operand expr }

var _ = negation{negation{}}.eval(0)

func (n negation) eval(depth int) error {
	if depth > limit {
		return errDeep
	}
	return n.operand.eval(depth + 1)
}

func literalWithParameter() {
	var walk func(n *node, depth int)
	walk = func(n *node, depth int) {
		if depth < limit {
			walk(n.next, depth+1)
		}
	}
	walk(nil, 0)
}

// Limits that can be switched off.

func (p *parser) optionalEarly() {
	p.depth++
	defer p.leave()
	if p.most > 0 && p.depth > p.most {
		return
	}
	p.optionalEarly()
}

func (p *parser) optionalElse(most int) {
	p.depth++
	if 0 != most && p.depth+1 > most {
		log.Print("...")
	} else {
		p.optionalElse(most)
	}
	p.depth--
}

var mostLevels = -1

func (p *parser) optionalGlobal() {
	p.stack = append(p.stack, 0)
	if mostLevels == -1 || len(p.stack) < mostLevels {
		p.optionalGlobal()
	}
}

func (p *parser) optionalStep() {
	if p.most > 0 {
		p.depth++
		defer p.leave()
		if p.depth > p.most {
			return
		}
	}
	p.optionalStep()
}

func (p *parser) optionalPointer(most *int) {
	p.depth++
	if most != nil && p.depth > *most {
		return
	}
	p.optionalPointer(most)
}

func (p *parser) openOtherSwitch() {
	p.depth++
	if p.end > 0 && p.depth > p.most {
		return
	}
	p.openOtherSwitch()
}

func (p *parser) openOptionalWarning() {
	p.depth++
	if p.most > 0 && p.depth > p.most {
		log.Print("deep")
	}
	p.openOptionalWarning()
}

// Positions, which look like depths.

func openByCaller(a, b int64) {
	if a+1 < b {
		openHandsOver(a+1, b)
	}
}

func openHandsOver(a, b int64) { openByCaller(a, b) }

func openByName(k, inputSize int) {
	if k < inputSize-1 {
		openByName(k+1, inputSize)
	}
}

func openBackwards(s string, i int) {
	if i >= 0 && s[i] == ' ' {
		openBackwards(s, i-1)
	}
}

func openCountsDown(left int) {
	if left > 0 {
		openCountsDown(left - 1)
	}
}

func setByCaller(a, b int) {
	if a < b {
		setByCaller(a+1, b)
	}
}

func retries(attempt, total int) {
	if attempt < total {
		retries(attempt+1, total)
	}
}

func start(data []byte) {
	openByCaller(0, int64(len(data)))
	openCountsDown(len(data))
	setByCaller(0, limit)
}
