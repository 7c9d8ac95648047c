package declmove

import (
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/distinct"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/lazy"
)

// acts reports whether code may change something outside its graph. It follows
// the calls into the project's other packages, which it checks one by one.
func (c *Code) acts(s *startup) bool {
	return len(s.actsOn) > 0 || slices.ContainsFunc(s.calls, c.hasEffectWhenCalled)
}

func (c *Code) hasEffectWhenCalled(callee *types.Func) bool {
	hasEffect, isKnown := c.acting[callee.Pos()]
	if isKnown {
		return hasEffect
	}
	// In an import cycle a call may lead back here, before the answer is known.
	c.acting[callee.Pos()] = true
	single := c.single(packageIn(c.project, filepath.Dir(c.checker.PathOf(callee.Pos()))))
	if single == nil || single.SymbolOf(callee) == nil {
		return true
	}
	symbol := single.SymbolOf(callee)
	bodies := bodiesOf(symbol)
	run := single.trace(symbol.Node, bodies)
	c.acting[callee.Pos()] = len(bodies) == 0 || len(run.writes) > 0 || c.acts(run)
	return c.acting[callee.Pos()]
}

// single returns one package without its tests, or nil if it cannot be had.
func (c *Code) single(pkg *load.Package) *Code {
	if pkg != nil && c.singles[pkg] == nil {
		c.singles[pkg], _ = c.read([]*load.Package{pkg}, false) // Write sees the same error in its context
	}
	return c.singles[pkg]
}

// startsWithEffect reports whether the start-up code of a package outside the
// graph may change something outside that package.
func (c *Code) startsWithEffect(pkg *load.Package) bool {
	if !slices.ContainsFunc(pkg.Files, c.runsCodeAtStart) {
		return false
	}
	single := c.single(pkg)
	return single == nil || slices.ContainsFunc(single.startups, c.acts)
}

// runsCodeAtStart reports whether a file has an init function, or an initialiser with a call.
func (c *Code) runsCodeAtStart(file load.File) bool {
	if file.Kind != load.Source {
		return false
	}
	runs := false
	ast.Inspect(c.checker.Parse(c.project.Files(), file.Path).Syntax, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			runs = runs || node.Recv == nil && node.Name.Name == "init"
			return false
		case *ast.GenDecl:
			return node.Tok == token.VAR
		case *ast.CallExpr:
			runs = true
		}
		return !runs
	})
	return runs
}

// registriesOf returns the import paths of the packages that a dependency's init
// functions register something with, as a driver does with database/sql.
func (c *Code) registriesOf(dependency *load.Package) []string {
	registries, isKnown := c.registries[dependency]
	if isKnown {
		return registries
	}
	for _, path := range c.checker.FilesOf(c.project, c.packages[0], dependency) {
		if c.mentions(path, "func init") {
			registries = distinct.Append(registries, registriesIn(c.checker.Parse(c.project.Files(), path).Syntax)...)
		}
	}
	c.registries[dependency] = registries
	return registries
}

func registriesIn(file *ast.File) []string {
	paths := map[string]string{}
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value) // it parsed
		name := (&load.Package{Path: path}).Qualifier()
		if spec.Name != nil {
			name = spec.Name.Name
		}
		paths[name] = path
	}
	var registries []string
	for _, decl := range file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); !ok || fn.Recv != nil || fn.Name.Name != "init" {
			continue
		}
		for node := range ast.Preorder(decl) {
			if selector, ok := node.(*ast.SelectorExpr); ok && registeringNames().MatchString(selector.Sel.Name) {
				registries = append(registries, paths[types.ExprString(selector.X)])
			}
		}
	}
	return slices.DeleteFunc(registries, func(path string) bool { return path == "" })
}

var (
	registeringNames = lazy.Regexp(`^((Must)?Register|Handle(Func)?$|AddExtension)`)

	actingPackages = []string{"expvar", "flag", "log", "log/slog", "net", "os/exec", "os/signal", "runtime/debug", "syscall"}
	actingNames    = lazy.Regexp(`^(Register|Set[a-z]|Unset|AddExtension|Handle|Print|Fprint|Seed|WriteFile|Mkdir|Remove|Create|Exit|Chdir|LockOS|GOMAXPROCS)`)
)

// What start-up code may share outside the project, beside variables.
var (
	printing           = outside{actsOn: []string{"fmt"}, observes: []string{"the output"}, assigns: []string{"the output"}}
	readingEnvironment = outside{observes: []string{"the environment"}}
	settingEnvironment = outside{actsOn: []string{"os"}, observes: readingEnvironment.observes, assigns: readingEnvironment.observes}
)

// effectOf returns what a function of a dependency may do.
func (c *Code) effectOf(callee *types.Func) outside {
	switch callee.FullName() {
	case "fmt.Print", "fmt.Printf", "fmt.Println":
		return printing
	case "os.Setenv", "os.Unsetenv", "os.Clearenv", "os.Chdir":
		return settingEnvironment
	case "os.Getenv", "os.LookupEnv", "os.ExpandEnv", "os.Environ", "os.Getwd", "os.TempDir", "os.UserHomeDir", "path/filepath.Abs":
		return readingEnvironment
	}
	if path := callee.Pkg().Path(); !c.isHarmless(path, callee.Name()) {
		return outside{actsOn: []string{path}}
	}
	return outside{}
}

// isHarmless reports whether a function is known to change nothing but its arguments.
func (c *Code) isHarmless(path, name string) bool {
	first, _, _ := strings.Cut(path, "/")
	isStandard := !strings.Contains(first, ".")
	if pkg := c.project.Package(path); pkg != nil {
		isStandard = pkg.Standard && !pkg.Own
	}
	if strings.HasSuffix(path, "/errors") {
		return true // whoever has written it
	}
	return isStandard && !slices.Contains(actingPackages, path) && !actingNames().MatchString(name)
}
