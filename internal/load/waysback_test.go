package load

import (
	"crypto/sha256"
	"os"
	"path/filepath"
	"testing"
	"time"
)

type memoryStore map[[sha256.Size]byte][]byte

func (s memoryStore) Put(key [sha256.Size]byte, data []byte) { s[key] = data }

func (s memoryStore) Get(key [sha256.Size]byte) ([]byte, bool) { return s[key], s[key] != nil }

func TestWaysBackAreReadOnceAndStayRight(t *testing.T) {
	dir := writeTree(t, map[string]string{
		"go.mod":                       "module x.test/m\n\ngo 1.24\n\nrequire x.test/dep v1.0.0\n",
		"vendor/modules.txt":           "# x.test/dep v1.0.0\n## explicit\nx.test/dep\nx.test/dep/other\n",
		"vendor/x.test/dep/dep.go":     "",
		"vendor/x.test/dep/other/o.go": "",
		"a/a_test.go":                  "package a\nimport _ \"x.test/dep\"\n",
		"b/b.go":                       "package b\n",
	})
	age := time.Hour
	write := func(name, content string) {
		t.Helper()
		age -= time.Minute
		name = filepath.Join(dir, name)
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := os.Chtimes(name, time.Time{}, time.Now().Add(-age)); err != nil {
			t.Fatal(err)
		}
	}
	store := memoryStore{}
	expect := func(when string, wantRead, wantWay bool) {
		t.Helper()
		hasRead := false
		p, err := Open(t.Context(), Options{Dir: dir, Progress: func(string) { hasRead = true }})
		if err != nil {
			t.Fatal(err)
		}
		wider, problems, err := p.WaysBack(t.Context(), store)
		if err != nil || len(problems) > 0 || hasRead != wantRead || (wider != p) != wantWay {
			t.Fatalf("%s: read %v, found a way %v, problems %v, error %v", when, hasRead, wider != p, problems, err)
		}
	}
	write("vendor/x.test/dep/dep.go", "package dep\nimport _ \"x.test/m/b\"\n")
	write("vendor/x.test/dep/other/o.go", "package other\n")
	expect("at first", true, false)
	expect("again", false, false)
	write("b/b.go", "package b\nimport _ \"x.test/m/a\"\n")
	expect("once the project closes the cycle", true, true)
	write("b/b.go", "package b\n")
	expect("once it is open again", false, false)
	write("b/b.go", "package b\nimport _ \"x.test/dep/other\"\n")
	expect("with a new import", true, false)
	write("vendor/x.test/dep/other/o.go", "package other\nimport _ \"x.test/m/a\"\n")
	expect("once a vendored file closes the cycle", true, true)
}
