package declmove

import (
	"bytes"
	"cmp"
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/decls"
)

// pin returns why a node cannot leave its package, or nil.
func (c *Code) pin(node *decls.Node) error {
	err, ok := c.pins[node]
	if !ok {
		if reason := c.reasonToStay(node); reason != "" {
			err = refactor.Refuse("%s cannot move: %s", Label(node), reason)
		}
		c.pins[node] = err
	}
	return err
}

// WhyStays returns why no move can take a node from its package, or nil: it is
// pinned, or a generated file names it and no forwarder can take its place.
func (c *Code) WhyStays(node *decls.Node) error {
	for _, symbol := range node.Symbols {
		if c.pin(node) == nil && c.generatedUsers[symbol] != nil && !canBeForwarded(symbol) {
			return c.WhyNameStays(symbol)
		}
	}
	return c.pin(node)
}

// WhyNameStays returns why a package-level name must go on meaning what it does, or nil.
func (c *Code) WhyNameStays(symbol *decls.Symbol) error {
	user := c.generatedUsers[symbol]
	if user == nil {
		return nil
	}
	return refactor.Refuse("%s is generated and uses %s, so an edit would be lost", c.fileName(user.Path), label(symbol))
}

// findGeneratedUsers returns for each symbol a generated file that uses it, or
// that declares it and keeps it to its package.
func (c *Code) findGeneratedUsers() map[*decls.Symbol]*decls.File {
	users := map[*decls.Symbol]*decls.File{}
	for _, file := range c.Files {
		if !file.Header.Generated {
			continue
		}
		for _, part := range file.Parts {
			for _, ref := range part.Refs {
				users[ref.Symbol] = cmp.Or(users[ref.Symbol], file)
			}
			for _, def := range part.Defs {
				if !token.IsExported(def.Symbol.Name) {
					users[def.Symbol] = file
				}
			}
		}
	}
	return users
}

func (c *Code) reasonToStay(node *decls.Node) string {
	if node.Name == "main" && node.Package.Name == "main" || node.Name == "TestMain" && node.IsTest() {
		return "it is where its program starts"
	}
	for _, part := range node.Parts {
		if reason := c.reasonForPart(part); reason != "" {
			return reason
		}
	}
	for _, symbol := range node.Symbols {
		if reason := c.tie(symbol); reason != "" {
			return reason
		}
	}
	for _, ref := range node.Refs() {
		used := ref.Symbol
		isHidden := used.Package == node.Package && !token.IsExported(used.Name)
		if user := c.generatedUsers[used]; user != nil && isHidden {
			return "it needs " + label(used) + ", which cannot be exported, since the generated " + c.fileName(user.Path) + " has that name"
		}
	}
	return ""
}

func (c *Code) reasonForFile(file *decls.File) string {
	if file.Header.Generated {
		return c.fileName(file.Path) + " is generated, so an edit would be lost"
	}
	if err := refactor.Owned(c.project, file.Path); err != nil {
		return err.Error()
	}
	if file.Header.Cgo != nil {
		return c.fileName(file.Path) + " uses cgo, whose names belong to one package"
	}
	return ""
}

func (c *Code) reasonForPart(part *decls.Part) string {
	file := part.File
	if _, isKnown := c.filePins[file.Path]; !isKnown {
		c.filePins[file.Path] = c.reasonForFile(file)
	}
	if reason := c.filePins[file.Path]; reason != "" {
		return reason
	}
	if fn, ok := part.Decl.(*ast.FuncDecl); ok && fn.Body == nil {
		return "it has no body in " + c.fileName(file.Path) + ", so assembly or the linker gives it one"
	}
	if isEmbedded(part) {
		return "//go:embed finds its files from the folder of " + c.fileName(file.Path)
	}
	extent := extentOf(file, part.Syntax())
	for _, e := range file.SyntaxErrors {
		if extent.start <= e.Position.Offset && e.Position.Offset <= extent.end {
			return "it has a syntax error in " + c.fileName(file.Path)
		}
	}
	return ""
}

func firstSpec(part *decls.Part) ast.Node {
	if specs := part.Specs(); len(specs) > 0 {
		return specs[0]
	}
	return nil
}

// isEmbedded reports whether //go:embed gives a variable its value.
func isEmbedded(part *decls.Part) bool {
	return slices.ContainsFunc([]*ast.CommentGroup{docOf(part.Syntax()), docOf(firstSpec(part))}, func(doc *ast.CommentGroup) bool {
		return doc != nil && slices.ContainsFunc(doc.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "//go:embed") })
	})
}

// tie returns what else than Go code knows a symbol by its package and name.
func (c *Code) tie(symbol *decls.Symbol) string {
	if c.ties[symbol.Package] == nil {
		c.ties[symbol.Package] = c.findTies(symbol.Package)
	}
	return c.ties[symbol.Package][symbol.Name]
}

var (
	// go_asm.h has const_name for a constant, and Type_field for a field.
	assemblyName = lazy.Regexp(`(?:·|\bconst_)(\w+)|\b([A-Za-z]\w*?)__?([A-Za-z]\w*)`)
	linkname     = lazy.Regexp(`(?m)^//go:linkname[ \t]+(\S+)(?:[ \t]+(\S+))?`)
	cgoExport    = lazy.Regexp(`(?m)^//export[ \t]+(\S+)`)
	word         = lazy.Regexp(`[\pL_][\pL\d_]*`)
)

// findTies returns, by name, why the linker or the assembler needs it.
func (c *Code) findTies(pkg *load.Package) map[string]string {
	ties := map[string]string{}
	for _, entry := range c.namesIn(pkg.Dir) {
		if path := filepath.Join(pkg.Dir, entry); strings.EqualFold(filepath.Ext(path), ".s") {
			for _, match := range assemblyName().FindAllStringSubmatch(string(c.text(path)), -1) {
				for _, name := range match[1:] {
					ties[name] = "the assembly in " + c.fileName(path) + " names it"
				}
			}
		}
	}
	for _, other := range c.ownPackages() {
		for _, file := range other.Files {
			if other == pkg && file.Cgo != nil {
				for _, match := range cgoExport().FindAllSubmatch(c.text(file.Path), -1) {
					ties[string(match[1])] = c.fileName(file.Path) + " exports it to C"
				}
			}
			for _, name := range c.linknames(other, file, pkg) {
				ties[name] = "a //go:linkname in " + c.fileName(file.Path) + " names it"
			}
		}
	}
	return ties
}

// linknames returns the names of target that the directives in a file of pkg give.
func (c *Code) linknames(pkg *load.Package, file load.File, target *load.Package) []string {
	importsUnsafe := slices.ContainsFunc(file.Imports, func(spec load.Import) bool { return spec.Path == "unsafe" })
	if !importsUnsafe || !bytes.Contains(c.text(file.Path), []byte("//go:linkname")) {
		return nil
	}
	var names []string
	for _, match := range linkname().FindAllStringSubmatch(string(c.text(file.Path)), -1) {
		if pkg == target {
			names = append(names, match[1])
		}
		if remote, ok := strings.CutPrefix(match[2], target.Path+"."); ok {
			names = append(names, word().FindAllString(remote, -1)...) // (*T).m has two
		}
	}
	return names
}

// checkLanguage refuses a move into a module in which loops mean something else.
func (d *Draft) checkLanguage() error {
	for _, node := range d.nodes {
		if sharesLoopVariables(node.Package) == sharesLoopVariables(d.dest) {
			continue
		}
		for _, part := range node.Parts {
			if mayCaptureLoopVariable(part.Syntax()) {
				return refactor.Refuse("%s has a loop, and only one of the two modules is at go 1.22, which gave each iteration its own variables", Label(node))
			}
		}
	}
	return nil
}

func sharesLoopVariables(pkg *load.Package) bool { return isOlderThan(pkg, "go1.22") }

// mayCaptureLoopVariable reports whether a loop has a closure or takes an address.
func mayCaptureLoopVariable(syntax ast.Node) bool {
	found := false
	ast.PreorderStack(syntax, nil, func(node ast.Node, stack []ast.Node) bool {
		unary, isUnary := node.(*ast.UnaryExpr)
		_, isClosure := node.(*ast.FuncLit)
		_, isSelector := node.(*ast.SelectorExpr) // a method may take the address
		if isClosure || isSelector || isUnary && unary.Op == token.AND {
			found = found || slices.ContainsFunc(stack, isLoop)
		}
		return !found
	})
	return found
}

func isLoop(node ast.Node) bool {
	switch node.(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		return true
	}
	return false
}
