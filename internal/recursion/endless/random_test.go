package endless_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var programCount = flag.Int("programs", 500, "how many random programs to try")

// TestRandomPrograms runs small random programs on all small inputs. Wherever
// a reported way round is taken, its last call must never return. The claim
// does not extend to a run that has been round by another way and come back.
func TestRandomPrograms(t *testing.T) {
	programs := *programCount
	taken := 0
	for seed := range programs {
		g := &generator{rng: rand.New(rand.NewPCG(1, uint64(seed)))}
		g.program()
		source := strings.Join(g.lines, "\n")
		fset, loops := analyzeSource(t, source)
		for _, loop := range loops {
			m := &machine{functions: g.functions}
			for _, step := range loop.Steps {
				m.way = append(m.way, fset.Position(step.Pos).Line)
			}
			m.runAll()
			if m.cameBack {
				t.Fatalf("seed %d: the calls on lines %v came back:\n%s", seed, m.way, source)
			}
			if m.taken {
				taken++
			}
		}
	}
	if taken < programs/10 {
		t.Errorf("only %d findings were put to the test", taken)
	}
}

// A machine runs a generated program.
type machine struct {
	functions       []statement
	global          int
	stack, way      []int // lines of calls
	steps           int
	running         [3]int // how many calls of each function are under way
	detour          bool
	taken, cameBack bool
}

type activation struct {
	*machine
	a, b, i int
	p       *[2]int
}

type (
	expression func(*activation) int
	statement  func(*activation) (stop bool)
)

func (m *machine) runAll() {
	for input := range 3 * 3 * 3 * 3 * 2 {
		for n, fn := range m.functions {
			m.global = input % 3
			m.stack = nil
			m.steps = 0
			m.detour = false
			m.running = [3]int{}
			m.running[n]++
			fn(&activation{machine: m, a: input / 3 % 3, b: input / 9 % 3, p: &[2]int{input / 27 % 3, input / 81}})
		}
	}
}

const maxSteps = 60

// A generator writes a program, and makes the closures that run it.
type generator struct {
	rng       *rand.Rand
	lines     []string
	functions []statement
	inLoop    bool
}

func (g *generator) line(format string, args ...any) {
	g.lines = append(g.lines, fmt.Sprintf(format, args...))
}

func (g *generator) program() {
	g.line("package p; type T struct{ x, y int }; var g int")
	g.functions = make([]statement, 1+g.rng.IntN(3))
	for n := range g.functions {
		g.line("func f%d(a, b int, p *T) {", n)
		g.functions[n] = g.block(0)
		g.line("}")
	}
}

func (g *generator) block(depth int) statement {
	var list []statement
	for range 1 + g.rng.IntN(3) {
		list = append(list, g.statement(depth))
	}
	return func(f *activation) bool { return slices.ContainsFunc(list, func(s statement) bool { return s(f) }) }
}

func (g *generator) statement(depth int) statement {
	switch kind := g.rng.IntN(12); {
	case kind < 6-2*depth:
		return g.conditional(depth)
	case kind == 6 && !g.inLoop:
		g.line("for i := range 2 { _ = i")
		g.inLoop = true
		body := g.block(depth + 1)
		g.inLoop = false
		g.line("}")
		return func(f *activation) bool {
			return slices.ContainsFunc([]int{0, 1}, func(i int) bool { f.i = i; return body(f) })
		}
	case kind < 3 && depth > 0:
		g.line("return")
		return func(*activation) bool { return true }
	case kind%2 == 0 || depth == 0 && kind != 11:
		name, place := g.variable()
		text, value := g.expression()
		g.line("%s = %s", name, text)
		return func(f *activation) bool { *place(f) = value(f); return false }
	}
	return g.call()
}

func (g *generator) conditional(depth int) statement {
	name, left := g.expression()
	text, right := g.expression()
	op := g.rng.IntN(4)
	g.line("if %s %s %s {", name, []string{"==", "!=", "<", ">="}[op], text)
	yes := g.block(depth + 1)
	no := func(*activation) bool { return false }
	if g.rng.IntN(3) == 0 {
		g.line("} else {")
		no = g.block(depth + 1)
	}
	g.line("}")
	return func(f *activation) bool {
		if x, y := left(f), right(f); []bool{x == y, x != y, x < y, x >= y}[op] {
			return yes(f)
		}
		return no(f)
	}
}

func (g *generator) call() statement {
	callee := g.rng.IntN(len(g.functions))
	copied := g.rng.IntN(5) == 0
	aText, a := "a", expression(func(f *activation) int { return f.a })
	if g.rng.IntN(3) == 0 {
		aText, a = g.expression()
	}
	bText, b := g.expression()
	pText := "p"
	if copied {
		pText = "&T{p.x, a}"
	}
	g.line("f%d(%s, %s, %s)", callee, aText, bText, pText)
	line := len(g.lines)
	return func(f *activation) bool {
		inner := &activation{machine: f.machine, a: a(f), b: b(f), p: f.p}
		if copied {
			inner.p = &[2]int{f.p[0], f.a}
		}
		f.stack = append(f.stack, line)
		onWay := !f.detour && slices.Equal(f.stack[max(0, len(f.stack)-len(f.way)):], f.way)
		f.taken = f.taken || onWay
		f.running[callee]++
		f.steps++
		if f.steps < maxSteps {
			f.functions[callee](inner)
		}
		f.stack = f.stack[:len(f.stack)-1]
		f.running[callee]--
		f.detour = f.detour || f.running[callee] > 0
		f.cameBack = f.cameBack || onWay && f.steps < maxSteps
		return f.steps >= maxSteps
	}
}

func (g *generator) variable() (string, func(*activation) *int) {
	n := g.rng.IntN(5)
	return []string{"a", "b", "g", "p.x", "p.y"}[n], func(f *activation) *int {
		return []*int{&f.a, &f.b, &f.global, &f.p[0], &f.p[1]}[n]
	}
}

func (g *generator) expression() (string, expression) {
	kind := g.rng.IntN(8)
	n := g.rng.IntN(3)
	switch {
	case kind < 2:
		return fmt.Sprint(n), func(*activation) int { return n }
	case kind == 2 && g.inLoop:
		return "i", func(f *activation) int { return f.i }
	}
	name, place := g.variable()
	if kind < 6 {
		return name, func(f *activation) int { return *place(f) }
	}
	return fmt.Sprintf("%s + %d", name, n-1), func(f *activation) int { return *place(f) + n - 1 }
}
