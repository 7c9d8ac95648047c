package endless

import (
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

func TestFormatUses(t *testing.T) {
	v, s := verb{Letter: 'v'}, verb{Letter: 's'}
	for format, want := range map[string][]printed{
		"%s %+v":      {{0, s}, {1, verb{Letter: 'v', Plus: true}}},
		"%[2]s %[2]v": {{1, s}, {1, v}},
		"%*s":         {{1, s}},
		"%T %p":       nil,
		"%w %w":       {{1, v}},
		"%s":          {{0, s}, {1, v}}, // the complaint about a surplus operand prints it
		"%[3]s":       nil,
	} {
		if got := formatUses(format, []bool{false, true}); !slices.Equal(got, want) {
			t.Errorf("%q prints %v, want %v", format, got, want)
		}
	}
}

// TestTablesNameRealFunctions holds the rows for the standard library against it.
func TestTablesNameRealFunctions(t *testing.T) {
	rows := map[string][]string{}
	for _, sym := range slices.Concat(slices.Collect(maps.Keys(library)), slices.Collect(maps.Keys(codecEntries))) {
		if sym.pkg != "" && sym.name != "*" && !strings.Contains(sym.pkg, ".") {
			rows[sym.pkg] = append(rows[sym.pkg], sym.name)
		}
	}
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, slices.Collect(maps.Keys(rows))...)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("cannot load the library: ", err)
	}
	for _, pkg := range pkgs {
		for _, name := range rows[pkg.PkgPath] {
			first, method, isMethod := strings.Cut(name, ".")
			obj := pkg.Types.Scope().Lookup(first)
			if obj != nil && isMethod {
				obj, _, _ = types.LookupFieldOrMethod(obj.Type(), true, nil, method)
			}
			if obj == nil {
				t.Errorf("%s has no %s", pkg.PkgPath, name)
			} else if h := codecEntries[symbol{pkg.PkgPath, name}].Handoff; h.Codec != "" {
				checkOperands(t, obj.(*types.Func), h)
			}
		}
	}
}

func checkOperands(t *testing.T, fn *types.Func, h handoff) {
	operands := []string{"none"}
	if fn.Signature().Recv() != nil {
		operands = append(operands, "receiver")
	}
	for param := range fn.Signature().Params().Variables() {
		operands = append(operands, spell(param.Type()))
	}
	value := []string{"any", "none"}
	if h.Spread {
		value = []string{"[]any"}
	}
	if !slices.Contains(value, operands[h.Value]) ||
		!slices.Contains([]string{"none", "string"}, operands[h.Format]) ||
		!slices.Contains([]string{"none", "receiver", "io.Writer"}, operands[h.Writer]) ||
		!slices.Contains([]string{"none", "receiver", "[]uint8", "*xml.StartElement"}, operands[h.Data]) {
		t.Errorf("%s takes %v, which does not fit %+v", fn.FullName(), operands[1:], h)
	}
}
