package lenient

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/text/lazy"
)

var marks = lazy.Regexp(mark + `\d*`)

func unmarked(name string) string {
	name, _, _ = strings.Cut(name, mark)
	return name
}

// unmerge turns the check of the merged package into one of the members.
func (g *merger) unmerge(merged *types.Package, info *types.Info, found []types.Error) *cluster {
	g.restoreObjects(merged)
	g.dropTwins(info)
	result := &cluster{packages: g.packages, info: g.transfer(info)}
	for _, e := range found {
		if !g.isCausedByMerging(e) {
			e.Msg = marks().ReplaceAllString(e.Msg, "")
			result.errors = append(result.errors, e)
		}
	}
	result.errors = append(result.errors, g.trespasses(merged, result.info)...)
	g.restoreMethods(merged, info)
	return result
}

// restoreObjects gives each package-level object its real name and package.
// Types refer to objects by address, so the objects are replaced where they are.
func (g *merger) restoreObjects(merged *types.Package) {
	for _, markedName := range merged.Scope().Names() {
		name, number, _ := strings.Cut(markedName, mark)
		index, err := strconv.Atoi(number)
		if err != nil {
			continue // it is declared twice
		}
		pkg := g.packages[index]
		object := merged.Scope().Lookup(markedName)
		switch o := object.(type) {
		case *types.Const:
			*o = *types.NewConst(o.Pos(), pkg, name, o.Type(), o.Val())
		case *types.Var:
			*o = *types.NewVar(o.Pos(), pkg, name, o.Type())
		case *types.TypeName:
			*o = *types.NewTypeName(o.Pos(), pkg, name, o.Type())
		case *types.Func:
			*o = *types.NewFunc(o.Pos(), pkg, name, o.Signature())
		}
		pkg.Scope().Insert(object)
	}
}

// restoreMethods gives each unexported method its real package, which is part of
// its name when a type is matched with an interface.
func (g *merger) restoreMethods(merged *types.Package, info *types.Info) {
	restore := func(object types.Object) {
		if method, ok := object.(*types.Func); ok && method.Pkg() == merged && !method.Exported() {
			*method = *types.NewFunc(method.Pos(), g.packages[g.memberAt(method.Pos())], method.Name(), method.Signature())
		}
	}
	for _, instance := range info.Instances {
		if copied, ok := instance.Type.Underlying().(*types.Interface); ok {
			for method := range copied.Methods() {
				restore(method)
			}
		}
	}
	for _, object := range info.Defs {
		restore(object)
	}
}

// dropTwins takes the twins out of their structs, and gives their names to
// the embedded fields, whose positions they share.
func (g *merger) dropTwins(info *types.Info) {
	embedded := map[token.Pos]*types.Var{}
	for syntax := range g.twins {
		structure, ok := info.TypeOf(syntax).(*types.Struct)
		if !ok {
			continue
		}
		var fields []*types.Var
		var tags []string
		for i, field := range slices.Collect(structure.Fields()) {
			if embedded[field.Pos()] != nil {
				continue
			}
			if field.Embedded() {
				*field = *types.NewField(field.Pos(), field.Pkg(), unmarked(field.Name()), field.Type(), true)
				embedded[field.Pos()] = field
			}
			fields = append(fields, field)
			tags = append(tags, structure.Tag(i))
		}
		*structure = *types.NewStruct(fields, tags)
	}
	for id, object := range info.Uses {
		if field, ok := object.(*types.Var); ok && embedded[field.Pos()] != nil {
			info.Uses[id] = embedded[field.Pos()]
		}
	}
}

// transfer returns what is known of the copies as facts about the originals.
func (g *merger) transfer(copied *types.Info) *types.Info {
	info := &types.Info{
		Types:     transferred(g, copied.Types),
		Defs:      transferred(g, copied.Defs),
		Uses:      transferred(g, copied.Uses),
		Implicits: transferred(g, copied.Implicits),
		Instances: transferred(g, copied.Instances),
		Scopes:    transferred(g, copied.Scopes),
	}
	for id, q := range g.qualified {
		selector, ok := g.original[q.selector].(*ast.SelectorExpr)
		if !ok {
			continue
		}
		if name := copied.PkgNameOf(q.spec); name != nil {
			info.Uses[selector.X.(*ast.Ident)] = name
		}
		transferOne(copied.Types, info.Types, ast.Expr(id), ast.Expr(selector))
		transferOne(copied.Defs, info.Defs, id, selector.Sel)
		transferOne(copied.Uses, info.Uses, id, selector.Sel)
		transferOne(copied.Instances, info.Instances, id, selector.Sel)
	}
	return info
}

type nodeKey interface {
	comparable
	ast.Node
}

func transferred[K nodeKey, V any](g *merger, copied map[K]V) map[K]V {
	facts := make(map[K]V, len(copied))
	for node, fact := range copied {
		if original, ok := g.original[node].(K); ok {
			facts[original] = fact
		}
	}
	return facts
}

func transferOne[K nodeKey, V any](copied, facts map[K]V, from, to K) {
	if fact, ok := copied[from]; ok {
		facts[to] = fact
	}
}

func (g *merger) isCausedByMerging(e types.Error) bool {
	return g.used[e.Pos] && strings.HasSuffix(e.Msg, "not used") ||
		len(g.twins) > 0 && strings.HasPrefix(e.Msg, "too few values in struct literal")
}

// trespasses finds the uses of another member's unexported fields and methods,
// which merging has made legal.
func (g *merger) trespasses(merged *types.Package, info *types.Info) []types.Error {
	var found []types.Error
	for id, object := range info.Uses {
		if object.Pkg() != merged || object.Exported() || object.Parent() != nil {
			continue
		}
		if g.memberAt(id.Pos()) != g.memberAt(object.Pos()) {
			found = append(found, types.Error{Pos: id.Pos(), Msg: "cannot refer to unexported field or method " + id.Name})
		}
	}
	slices.SortFunc(found, func(a, b types.Error) int { return int(a.Pos - b.Pos) })
	return found
}

// memberAt returns the index of the member that has a position.
func (g *merger) memberAt(pos token.Pos) int {
	return slices.IndexFunc(g.members, func(m *member) bool {
		return slices.ContainsFunc(m.files, func(file memberFile) bool { return file.holds(pos) })
	})
}
