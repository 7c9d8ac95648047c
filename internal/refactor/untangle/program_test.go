package untangle_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A program is generated declarations, each assigned to a package. In their
// text, @3 stands for the name with that number.
type program struct {
	random *rand.Rand
	names  []*name
	decls  []declaration

	structs         []structure
	funcs           []string // each takes a depth and returns an int
	values          []string // int expressions that are ready before any init runs
	tables          []string // maps that init functions fill
	weight, weighty string   // a method that many types have, and an interface that asks for it
}

type name struct {
	word     string
	pkg      int // -1 for a field or a method
	exported bool
}

type declaration struct {
	pkg  int
	file string
	text string
}

type structure struct{ typ, field, constructor string }

var packageNames = []string{"alpha", "beta", "gamma", "delta", "main"}

const mainPackage = 4

// Few words make for clashes, and some are also the names of local variables.
var words = []string{"item", "status", "node", "limit", "entry", "total", "state", "queue"}

func pick[T any](p *program, list []T) T { return list[p.random.IntN(len(list))] }

// declare returns a name that its package does not have yet.
func (p *program) declare(pkg int) string {
	word := pick(p, words)
	for slices.ContainsFunc(p.names, func(n *name) bool { return n.pkg == pkg && n.word == word }) {
		word += pick(p, []string{"One", "Two", "Kind"})
	}
	p.names = append(p.names, &name{word: word, pkg: pkg, exported: p.random.IntN(4) == 0})
	return "@" + strconv.Itoa(len(p.names)-1)
}

func (p *program) add(pkg int, format string, args ...any) {
	p.decls = append(p.decls, declaration{pkg, pick(p, []string{"a.go", "b.go"}), fmt.Sprintf(format, args...)})
}

func generate(seed uint64) *program {
	p := &program{random: rand.New(rand.NewPCG(seed, 0)), values: []string{"1"}}
	packages := 2 + p.random.IntN(3)
	anywhere := func() int { return p.random.IntN(packages) }

	pkg := anywhere()
	p.weight = p.declare(-1)
	p.weighty = p.declare(pkg)
	p.add(pkg, "type %s interface{ %s() int }", p.weighty, p.weight)
	var homes []int
	for range 3 + p.random.IntN(5) {
		homes = append(homes, anywhere())
		p.funcs = append(p.funcs, p.declare(homes[len(homes)-1]))
	}
	for range 4 + p.random.IntN(6) {
		pick(p, []func(int){p.addEnum, p.addStruct, p.addStruct, p.addVariable, p.addTable, p.addVariants})(anywhere())
	}
	for _, table := range p.tables {
		p.add(anywhere(), "func init() { %s[1] += %s }", table, pick(p, p.values))
	}
	for i, fn := range p.funcs {
		p.add(homes[i], "// %s computes.\nfunc %s(depth int) int {\nif depth == 0 {\nreturn %d\n}\nreturn %s + 3*%s\n}", fn, fn, i, p.term(), p.term())
	}
	p.add(mainPackage, "func main() { println(%s(4), %s(3)) }", pick(p, p.funcs), pick(p, p.funcs))
	return p
}

func (p *program) addEnum(pkg int) {
	typ, first, second, method := p.declare(pkg), p.declare(pkg), p.declare(pkg), p.declare(-1)
	p.add(pkg, "type %s int", typ)
	p.add(pkg, "const (\n%s %s = iota + 2 // the first\n%s\n)", first, typ, second)
	p.add(pkg, "func (e %s) %s() int { return int(e) * 7 }", typ, method)
	p.values = append(p.values, "int("+first+")", second+"."+method+"()")
}

func (p *program) addStruct(pkg int) {
	s := structure{p.declare(pkg), p.declare(-1), p.declare(pkg)}
	other := ""
	if len(p.structs) > 0 {
		other = pick(p, []string{"", "_ *"}) + pick(p, p.structs).typ
	}
	p.add(pkg, "type %s struct {\n%s int\n%s\n}", s.typ, s.field, other)
	p.add(pkg, "func %s() *%s { return &%s{%s: %s} }", s.constructor, s.typ, s.typ, s.field, pick(p, p.values))
	if p.random.IntN(2) == 0 {
		p.add(pkg, "func (s *%s) %s() int { return s.%s + %s(0) }", s.typ, p.weight, s.field, pick(p, p.funcs))
	}
	p.structs = append(p.structs, s)
}

func (p *program) addVariable(pkg int) {
	variable, constant := p.declare(pkg), p.declare(pkg)
	p.add(pkg, "var (\n%s = %s + 1\n%s = 5\n)", variable, pick(p, p.values), constant)
	p.values = append(p.values, variable, constant)
}

func (p *program) addTable(pkg int) {
	table := p.declare(pkg)
	p.add(pkg, "var %s = map[int]int{}", table)
	p.add(pkg, "func init() { %s[1] += 11 }", table)
	p.tables = append(p.tables, table)
}

func (p *program) addVariants(pkg int) {
	fn := p.declare(pkg)
	for _, file := range []string{"unix.go", "other.go"} {
		p.decls = append(p.decls, declaration{pkg, file, fmt.Sprintf("func %s() int { return %s + 2 }", fn, pick(p, p.values))})
	}
	p.values = append(p.values, fn+"()")
}

// term returns an int expression for the body of a function.
func (p *program) term() string {
	terms := []string{pick(p, p.values), pick(p, p.funcs) + "(depth-1)", pick(p, p.funcs) + "(depth-1)"}
	if len(p.tables) > 0 {
		terms = append(terms, pick(p, p.tables)+"[1]")
	}
	if len(p.structs) > 0 {
		s := pick(p, p.structs)
		terms = append(terms, s.constructor+"()."+s.field,
			fmt.Sprintf("func() int {\nif w, ok := any(%s()).(%s); ok {\nreturn w.%s()\n}\nreturn 0\n}()", s.constructor, p.weighty, p.weight))
	}
	term := pick(p, terms)
	if !strings.Contains(term, "\n") && p.random.IntN(3) == 0 {
		local := pick(p, words)
		return fmt.Sprintf("func(#%s int) int { return #%s + %s }(1)", local, local, term)
	}
	return term
}

var (
	reference = regexp.MustCompile(`@\d+`)
	local     = regexp.MustCompile(`#\w+`)
)

func (p *program) nameAt(text string) *name {
	i, _ := strconv.Atoi(text[1:])
	return p.names[i]
}

// linked returns the declarations of the packages that main leads to.
func (p *program) linked() []declaration {
	isLinked := map[int]bool{mainPackage: true}
	for range packageNames {
		for _, d := range p.decls {
			for _, text := range reference.FindAllString(d.text, -1) {
				isLinked[p.nameAt(text).pkg] = isLinked[p.nameAt(text).pkg] || isLinked[d.pkg]
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(p.decls), func(d declaration) bool { return !isLinked[d.pkg] })
}

var constraints = map[string]string{"unix.go": "//go:build unix\n\n", "other.go": "//go:build !unix\n\n"}

// whole returns the program as one package in a folder, as a txtar archive.
func (p *program) whole(dir string) string {
	files := map[string]string{}
	for _, d := range p.linked() {
		files[d.file] += "\n" + strings.NewReplacer("@", "n", "#", "").Replace(d.text) + "\n"
	}
	var archive strings.Builder
	for file, text := range files {
		fmt.Fprintf(&archive, "-- %s/%s --\n%spackage main\n%s", dir, file, constraints[file], text)
	}
	return archive.String()
}

// scattered returns the program as packages below a folder, as a txtar archive.
func (p *program) scattered(dir string) string {
	decls := p.linked()
	firstUser := map[*name]int{}
	for _, d := range decls {
		for _, text := range reference.FindAllString(d.text, -1) {
			n := p.nameAt(text)
			if first, isUsed := firstUser[n]; isUsed && first != d.pkg {
				n.exported = true
			}
			firstUser[n] = d.pkg
		}
	}
	var archive strings.Builder
	for pkg, clause := range packageNames {
		for _, file := range []string{"a.go", "b.go", "other.go", "unix.go"} {
			imports := map[string]bool{}
			body := ""
			for _, d := range decls {
				if d.pkg == pkg && d.file == file {
					body += "\n" + p.spell(d, imports) + "\n"
				}
			}
			if body == "" {
				continue
			}
			fmt.Fprintf(&archive, "-- %s/%s/%s --\n%spackage %s\n\n", dir, clause, file, constraints[file], clause)
			for _, imported := range slices.Sorted(maps.Keys(imports)) {
				fmt.Fprintf(&archive, "import \"m/%s/%s\"\n", dir, imported)
			}
			archive.WriteString(body)
		}
	}
	return archive.String()
}

// spell writes out the names of a declaration, and notes the imports that they need.
func (p *program) spell(d declaration, imports map[string]bool) string {
	var bare []string
	text := reference.ReplaceAllStringFunc(d.text, func(text string) string {
		n := p.nameAt(text)
		word := n.word
		if n.pkg < 0 {
			word += "Part" // apart from the names of embedded fields
		}
		if n.exported {
			word = strings.ToUpper(word[:1]) + word[1:]
		}
		if n.pkg < 0 || n.pkg == d.pkg {
			bare = append(bare, word)
			return word
		}
		imports[packageNames[n.pkg]] = true
		return packageNames[n.pkg] + "." + word
	})
	return local.ReplaceAllStringFunc(text, func(text string) string {
		if slices.Contains(bare, text[1:]) {
			return text[1:] + "Local"
		}
		return text[1:]
	})
}
