package endless

import (
	"fmt"
	"go/types"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// A spy notes how fmt formats it.
type spy int

var spied []printed

func (s spy) Format(f fmt.State, letter rune) {
	spied = append(spied, printed{operand: int(s), verb: verb{letter, f.Flag('+'), f.Flag('#')}})
}

func TestParseFormatAgreesWithFmt(t *testing.T) {
	pieces := strings.Fields("% % % % v s d w T p é # + - 0 1 2 . * [ ] [1] [2] [3] [0] [9] 99999999")
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		format := ""
		for range rng.IntN(9) {
			format += pieces[rng.IntN(len(pieces))]
		}
		operands := []any{spy(0), spy(1), spy(2)}[:rng.IntN(4)]
		spied = nil
		_ = fmt.Sprintf(format, operands...)
		var got []printed
		for _, use := range parseFormat(format, len(operands)) {
			if use.verb.hooks() != nil && !use.wrapped {
				use.verb.Letter = use.verb.letter()
				got = append(got, use)
			}
		}
		if !slices.Equal(got, spied) {
			t.Fatalf("%q with %d operands: got %v, but fmt prints %v", format, len(operands), got, spied)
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
