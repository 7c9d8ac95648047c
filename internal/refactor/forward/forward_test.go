package forward

import (
	"go/token"
	"strings"
	"testing"
)

func TestAFunctionThatLooksAtItsCallerIsNotWrapped(t *testing.T) {
	target := func(name string) string { return "q." + name }
	for text, want := range map[string]string{
		"func F(name string) { _ = recover() }":         "\nvar F func(name string) = q.F\n",
		"func F() bool { runtime.Caller(1) }":           "\nvar F func() bool = q.F\n",
		"func F() { defer func() { _ = recover() }() }": "\nfunc F() {\n\tq.F()\n}\n",
	} {
		if got, err := Decl(text, target); err != nil || !strings.HasSuffix(got, want) {
			t.Errorf("%s\n got %s (%v)\nwant %s", text, got, err, want)
		}
	}
	if got, err := Decl("func F[T any]() { _ = recover() }", target); err == nil {
		t.Errorf("a generic function cannot be a variable, but got %s", got)
	}
}

func TestDecl(t *testing.T) {
	for text, want := range map[string]string{
		"// Doc.\nfunc F(a, _ int, q string) {}":       "func F(a, arg int, arg2 string) { q.F(a, arg, arg2) }",
		"func F[T any](T, ...int) (q error)":           "func F[T any](arg T, arg2 ...int) (arg3 error) { return q.F[T](arg, arg2...) }",
		"type ( T[K comparable, V any] map[K]V; u T )": "type T[K comparable, V any] = q.T[K, V]",
		"const ( A, b = iota, 1; _, C )":               "const A = q.A const C = q.C",
		"var V int":                                    "",
		"func (T) M() {}":                              "",
	} {
		forwarders, err := Decl(text, func(name string) string {
			if !token.IsExported(name) {
				return ""
			}
			return "q." + name
		})
		var code []string
		for line := range strings.Lines(forwarders) {
			if !strings.HasPrefix(line, "//") {
				code = append(code, strings.Fields(line)...)
			}
		}
		if got := strings.Join(code, " "); got != want || err != nil {
			t.Errorf("%s\n got %s (%v)\nwant %s", text, got, err, want)
		}
		if want != "" && !strings.Contains(forwarders, "\n//go:fix inline\n"+want[:5]) {
			t.Errorf("not marked for inlining:\n%s", forwarders)
		}
	}
}
