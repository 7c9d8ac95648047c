package declmove

import (
	"go/token"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// testName matches what go test runs, and parts the prefix from the subject.
var testName = lazy.Regexp(`^(Test|Benchmark|Fuzz|Example)(\P{Ll}.*)?$`)

func isTestFunc(node *decls.Node) bool {
	return node.IsTest() && kindOf(node) == decls.Func && testName().MatchString(node.Name) && node.Name != "TestMain"
}

// subjectOf returns the symbol that a test is named after, as TestStatus and
// ExampleStatus_String are after Status, or nil.
func (c *Code) subjectOf(test *decls.Node) *decls.Symbol {
	rest := strings.TrimPrefix(testName().FindStringSubmatch(test.Name)[2], "_")
	name, _, _ := strings.Cut(rest, "_")
	return c.Lookup(decls.Scope{Package: test.Package}, name)
}

// addTests adds the tests that cannot stay, and then those of what moves.
func (d *Draft) addTests() error {
	d.hasTests = true
	for _, source := range d.sources() {
		for _, node := range d.testsThatCannotStay(source) {
			if err := d.whyTestStays(node); err != nil {
				return err
			}
			d.add(node)
		}
		for _, node := range d.testsOfWhatMoves(source) {
			d.add(node)
		}
	}
	return nil
}

// testsUsedBy returns the test declarations that a node uses.
func testsUsedBy(node *decls.Node) []*decls.Node {
	var used []*decls.Node
	for part, ref := range node.Refs() {
		if other := ref.Symbol.Node; part.File.IsTest() && other != nil && other.IsTest() && !slices.Contains(used, other) {
			used = append(used, other)
		}
	}
	return used
}

// testsThatCannotStay finds the test code that is tied to what moves. No package
// can import test code, so all that is connected to it must go.
func (d *Draft) testsThatCannotStay(source *load.Package) []*decls.Node {
	var queue []*decls.Node
	isAbove := !d.tiesTests && d.after.reaches(d.dest, source) // so the source's own tests cannot import it
	for _, node := range d.nodes {
		if node.Package != source {
			continue
		}
		queue = append(queue, testsUsedBy(node)...)
		for _, user := range node.Users {
			if user.Node.Package == source && user.Node.IsTest() && d.isTiedTo(user, node, isAbove) {
				queue = append(queue, user.Node)
			}
		}
	}
	var going []*decls.Node
	for ; len(queue) > 0; queue = queue[1:] {
		node := queue[0]
		if d.has[node] || !node.IsTest() || slices.Contains(going, node) {
			continue
		}
		going = append(going, node)
		queue = append(queue, testsUsedBy(node)...)
		for _, user := range node.Users {
			queue = append(queue, user.Node)
		}
	}
	return going
}

func (d *Draft) isTiedTo(test *decls.Part, moving *decls.Node, isAbove bool) bool {
	return slices.ContainsFunc(test.Refs, func(ref decls.Ref) bool {
		s := ref.Symbol
		isTestCode := s.Object != nil && strings.HasSuffix(d.code.checker.PathOf(s.Object.Pos()), "_test.go")
		return s.Node == moving && (isTestCode || isAbove && !test.Node.External && !s.IsMember())
	})
}

// whyTestStays returns why a test declaration would not work in another package.
func (d *Draft) whyTestStays(node *decls.Node) error {
	if err := d.code.pin(node); err != nil {
		return err
	}
	if data := d.code.dataOf(node); data != "" {
		return refactor.Refuse("%s would have to move, but may read %s from its folder", Label(node), data)
	}
	return nil
}

// testsOfWhatMoves returns the tests that belong with the set and can go, with
// their helpers.
func (d *Draft) testsOfWhatMoves(source *load.Package) []*decls.Node {
	nodes := d.code.nodesOf[source]
	if slices.ContainsFunc(d.code.filesOf[source], d.code.setsUpTests) || d.missesStartup(source) {
		return nil // they may depend on that setting-up
	}
	groups := map[*decls.Node][]*decls.Node{} // each test with its helpers
	for _, test := range nodes {
		if isTestFunc(test) && !d.has[test] {
			if group := withTestHelpers(test); d.belongsWithSet(group) {
				groups[test] = group
			}
		}
	}
	for {
		goes := map[*decls.Node]bool{}
		for _, group := range groups {
			for _, node := range group {
				goes[node] = true
			}
		}
		isShared := func(node *decls.Node) bool {
			return slices.ContainsFunc(node.Users, func(user *decls.Part) bool { return !goes[user.Node] && !d.has[user.Node] })
		}
		before := len(groups)
		for test, group := range groups {
			if slices.ContainsFunc(group, isShared) {
				delete(groups, test)
			}
		}
		if len(groups) == before {
			return slices.DeleteFunc(slices.Clone(nodes), func(n *decls.Node) bool { return !goes[n] || d.has[n] })
		}
	}
}

// setsUpTests reports whether a test file has code that runs before all tests.
func (c *Code) setsUpTests(file *decls.File) bool {
	if !file.IsTest() {
		return false
	}
	importsPlugIn := slices.ContainsFunc(file.Imports(), func(i decls.Import) bool { return isForEffect(i) && i.Package.Own })
	return importsPlugIn || slices.ContainsFunc(file.Parts, func(part *decls.Part) bool {
		if part.Keyword() == token.VAR && len(part.Node.Symbols) == 0 {
			run := c.trace(part.Node, wholeBodies(part.Node))
			return len(run.writes)+len(run.calls)+len(run.actsOn) > 0
		}
		return isInit(part.Node) || part.Node.Name == "TestMain"
	})
}

func withTestHelpers(test *decls.Node) []*decls.Node {
	group := []*decls.Node{test}
	for i := 0; i < len(group); i++ {
		group = distinct.Append(group, testsUsedBy(group[i])...)
	}
	return group
}

// belongsWithSet reports whether a test, the first of its group, is about what
// moves, and needs nothing that the destination's tests cannot have.
func (d *Draft) belongsWithSet(group []*decls.Node) bool {
	usesMoved, usesStayer := false, false
	for _, node := range group {
		for _, ref := range node.Refs() {
			s := ref.Symbol
			switch {
			case s.Node != nil && s.Node.IsTest():
			case d.has[s.Node]:
				usesMoved = true
			case s.Package == node.Package && !token.IsExported(s.Name):
				return false
			case s.IsMember():
			case !refactor.MayImport(d.dest.Path, s.Package.Path):
				return false
			case !node.External && s.Package != d.dest && d.after.reaches(s.Package, d.dest):
				return false
			case s.Package == node.Package:
				usesStayer = true
			}
		}
	}
	subject := d.code.subjectOf(group[0])
	isAboutSet := usesMoved && !usesStayer
	if subject != nil && !subject.Node.IsTest() {
		isAboutSet = d.has[subject.Node]
	}
	return isAboutSet && !slices.ContainsFunc(group, func(n *decls.Node) bool { return d.whyTestStays(n) != nil })
}
