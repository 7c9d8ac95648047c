package endless

import (
	"fmt"
	"go/build"
	"go/types"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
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

func TestTablesAgree(t *testing.T) {
	names := []string{""}
	for _, c := range codecs {
		names = append(names, c.first, c.second, c.then)
	}
	for _, row := range entryRows {
		names = append(names, row.handoff.Codec)
	}
	for _, row := range slices.Concat(resultRows, callbackRows) {
		names = append(names, row.codec)
	}
	for _, name := range names {
		if name != "" && codecs[name] == nil {
			t.Errorf("there is no codec %q", name)
		}
	}
	for name := range codecs {
		if name != "call" && !slices.Contains(names, name) {
			t.Errorf("nothing starts the codec %q", name)
		}
	}
	for sym, known := range library() {
		if known.Calls != "" && known.Effect == pure && sym.name != "FormatString" {
			t.Errorf("%v is in callRows alone", sym)
		}
	}
}

// standardFunctions returns the functions of the standard library that the
// tables cover, and checks that each row names one.
func standardFunctions(t *testing.T) []*types.Func {
	hasV2 := slices.Contains(build.Default.ToolTags, "goexperiment.jsonv2")
	rows := map[string][]string{}
	for sym := range library() {
		if sym.pkg != "" && !strings.Contains(sym.pkg, ".") && (hasV2 || !strings.HasPrefix(sym.pkg, "encoding/json/")) {
			rows[sym.pkg] = append(rows[sym.pkg], sym.name)
		}
	}
	config := &packages.Config{Mode: packages.NeedName | packages.NeedTypes}
	pkgs, err := packages.Load(config, slices.Sorted(maps.Keys(rows))...)
	if err != nil || packages.PrintErrors(pkgs) > 0 {
		t.Fatal("cannot load the library: ", err)
	}
	var covered []*types.Func
	for _, pkg := range pkgs {
		scope := pkg.Types.Scope()
		for _, name := range rows[pkg.PkgPath] {
			first, method, isMethod := strings.Cut(name, ".")
			obj := scope.Lookup(first)
			if obj != nil && isMethod {
				obj, _, _ = types.LookupFieldOrMethod(obj.Type(), true, nil, method)
			}
			if obj == nil && name != "*" {
				t.Errorf("%s has no %s", pkg.PkgPath, name)
			}
		}
		for _, name := range scope.Names() {
			switch obj := scope.Lookup(name).(type) {
			case *types.Func:
				covered = append(covered, obj)
			case *types.TypeName:
				if named, ok := obj.Type().(*types.Named); ok && obj.Exported() {
					covered = slices.AppendSeq(covered, named.Methods())
				}
			}
		}
	}
	return slices.DeleteFunc(covered, func(fn *types.Func) bool {
		_, ok := libraryBehavior(fn)
		return !ok || !fn.Exported()
	})
}

// TestEffects calls the standard functions of effectRows, also those that a row
// covers without naming them, and fails if one does more than its row says. It
// leaves out those whose row promises nothing to check, and generic ones.
func TestEffects(t *testing.T) {
	imports := map[string]string{}
	var calls strings.Builder
	for _, fn := range standardFunctions(t) {
		known, _ := libraryBehavior(fn)
		e := known.Effect
		sig := fn.Signature()
		if known.Handoff.Codec != "" || e&(exits|writes|labels) != 0 || sig.TypeParams().Len() > 0 {
			continue
		}
		path := fn.Pkg().Path()
		imports[path] = strings.NewReplacer("/", "_").Replace(path)
		expr := imports[path] + "." + fn.Name()
		if recv := sig.Recv(); recv != nil {
			expr = "(" + types.TypeString(recv.Type(), func(*types.Package) string { return imports[path] }) + ")." + fn.Name()
		}
		fmt.Fprintf(&calls, "{%q, %s, %t, %t, %t, %t, %t},\n", fn.FullName(), expr,
			e&(varies|fills|configures|holds) != 0, e&(fills|configures) != 0, e&faults != 0, e&nonNil != 0, e&idempotent != 0)
	}
	var source strings.Builder
	source.WriteString("package main\n")
	for path, name := range imports {
		fmt.Fprintf(&source, "import %s %q\n", name, path)
	}
	fmt.Fprintf(&source, "var rows = []row{\n%s}\n", &calls)

	driver, err := os.ReadFile("testdata/effects.go")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for name, data := range map[string]string{"rows.go": source.String(), "effects.go": string(driver)} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(data), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.Command("go", "run", "-ldflags=-s -w", "rows.go", "effects.go")
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Errorf("%v\n%s", err, out)
	} else {
		t.Logf("%s", out)
	}
}
