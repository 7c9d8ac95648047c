package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"math/rand/v2"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/source"
)

// A goPackage is what go list says of a package, and its syntax.
type goPackage struct {
	ImportPath, Name, Dir              string
	GoFiles                            []string
	Imports, TestImports, XTestImports []string
	Module                             struct{ Path string }

	files     map[string]*ast.File // by path
	functions map[string]string    // the file of each that has a body and is not generated
	uses      []string             // a statement for each exported name, with %s for the qualifier
	words     map[string]bool      // every identifier
}

func listPackages(dir string) ([]*goPackage, error) {
	out, err := runGo(dir, "list", "-e", "-json=ImportPath,Name,Dir,GoFiles,Imports,TestImports,XTestImports,Module", "./...")
	if err != nil {
		return nil, err
	}
	var packages []*goPackage
	for decoder := json.NewDecoder(strings.NewReader(out)); decoder.More(); {
		pkg := &goPackage{}
		if err := decoder.Decode(pkg); err != nil {
			return nil, err
		}
		packages = append(packages, pkg)
	}
	return packages, nil
}

func (pkg *goPackage) parse() error {
	pkg.files = map[string]*ast.File{}
	pkg.functions = map[string]string{}
	pkg.words = map[string]bool{}
	for _, name := range pkg.GoFiles {
		name = filepath.Join(pkg.Dir, name)
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ParseComments)
		if err != nil {
			return err
		}
		pkg.files[name] = file
		for node := range ast.Preorder(file) {
			if id, ok := node.(*ast.Ident); ok {
				pkg.words[id.Name] = true
			}
		}
		for _, key := range slices.Sorted(maps.Keys(file.Scope.Objects)) {
			if !token.IsExported(key) {
				continue
			}
			switch decl := file.Scope.Objects[key].Decl.(type) {
			case *ast.FuncDecl:
				if decl.Body != nil && !ast.IsGenerated(file) {
					pkg.functions[key] = name
				}
				if decl.Type.TypeParams == nil {
					pkg.uses = append(pkg.uses, "_ = %s."+key)
				}
			case *ast.TypeSpec:
				if decl.TypeParams == nil {
					pkg.uses = append(pkg.uses, "type _ = %s."+key)
				}
			case *ast.ValueSpec:
				if file.Scope.Objects[key].Kind == ast.Con {
					pkg.uses = append(pkg.uses, "const _ = %s."+key)
				} else {
					pkg.uses = append(pkg.uses, "_ = &%s."+key)
				}
			}
		}
	}
	return nil
}

// A call says which functions of a lower package a higher one calls.
type call struct {
	high, low *goPackage
	functions []string
}

// findCalls returns the pairs of packages in which the lower could import the higher.
func findCalls(packages []*goPackage) ([]call, error) {
	for _, pkg := range packages {
		if err := pkg.parse(); err != nil {
			return nil, err
		}
	}
	var calls []call
	for _, high := range packages {
		for _, low := range packages {
			mayImport := high.Name != "main" && len(high.uses) > 0 && refactor.MayImport(low.ImportPath, high.ImportPath)
			if !mayImport || !slices.Contains(high.Imports, low.ImportPath) {
				continue
			}
			if functions := high.called(low); len(functions) > 0 {
				calls = append(calls, call{high, low, functions})
			}
		}
	}
	return calls, nil
}

// called returns, sorted, the functions of low that pkg calls.
func (pkg *goPackage) called(low *goPackage) []string {
	called := map[string]bool{}
	for _, file := range pkg.files {
		qualifier := ""
		for _, spec := range file.Imports {
			if spec.Path.Value != strconv.Quote(low.ImportPath) {
				continue
			}
			qualifier = low.Name
			if spec.Name != nil {
				qualifier = spec.Name.Name
			}
		}
		for node := range ast.Preorder(file) {
			if c, ok := node.(*ast.CallExpr); ok {
				prefix, name, _ := strings.Cut(types.ExprString(c.Fun), ".")
				if prefix == qualifier && low.functions[name] != "" {
					called[name] = true
				}
			}
		}
	}
	return slices.Sorted(maps.Keys(called))
}

// A seed is one cycle: a function that the higher package calls starts to use one of its names.
type seed struct {
	call
	function, use string
}

// chooseSeed gives each pair of packages the same chance, then each function and name.
func chooseSeed(calls []call, random *rand.Rand) seed {
	c := calls[random.IntN(len(calls))]
	return seed{c, c.functions[random.IntN(len(c.functions))], c.high.uses[random.IntN(len(c.high.uses))]}
}

func (s seed) String() string {
	short := func(pkg *goPackage) string { return strings.TrimPrefix(pkg.ImportPath, pkg.Module.Path+"/") }
	_, name, _ := strings.Cut(s.use, "%s")
	return fmt.Sprintf("%s.%s uses %s%s", short(s.low), s.function, short(s.high), name)
}

// patch returns the edit that makes the cycle.
func (s seed) patch() (*patch.Patch, error) {
	name := s.low.functions[s.function]
	file := s.low.files[name]
	qualifier := s.high.Name
	for s.low.words[qualifier] {
		qualifier += "pkg"
	}
	imported := goedit.Import{Path: s.high.ImportPath}
	if qualifier != path.Base(imported.Path) {
		imported.Name = qualifier
	}

	p := patch.New(source.Disk())
	before, err := p.Read(name)
	if err != nil {
		return nil, err
	}
	at := goedit.Offset(file, file.Scope.Objects[s.function].Decl.(*ast.FuncDecl).Body.Lbrace) + 1
	statement := "\n" + fmt.Sprintf(s.use, qualifier) + ";"
	after, err := goedit.Imports(slices.Concat(before[:at], []byte(statement), before[at:]),
		goedit.ImportChange{Add: []goedit.Import{imported}, Local: s.low.Module.Path})
	if err != nil {
		return nil, err
	}
	return p, p.Set(name, goedit.Tidy(before, after))
}
