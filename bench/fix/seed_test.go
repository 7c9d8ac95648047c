package main

import (
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

func TestSeedClosesACycle(t *testing.T) {
	dir := t.TempDir()
	err := os.CopyFS(dir, fstest.MapFS{
		"go.mod":       {Data: []byte("module m\n\ngo 1.25\n")},
		"low/low.go":   {Data: []byte("package low\n\nfunc Called(high int) {}\n\nfunc Idle() {}\n")},
		"high/high.go": {Data: []byte("package high\n\nimport \"m/low\"\n\nconst N = 1\n\nfunc run() { low.Called(N) }\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	packages, err := listPackages(dir)
	if err != nil {
		t.Fatal(err)
	}
	calls, err := findCalls(packages)
	if err != nil {
		t.Fatal(err)
	}
	s := chooseSeed(calls, rand.New(rand.NewPCG(1, 1)))
	if got, want := s.String(), "low.Called uses high.N"; got != want {
		t.Errorf("the seed is %q, want %q", got, want)
	}
	p, err := s.patch()
	if err == nil {
		err = p.Write(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	if _, err := runGo(dir, "build", "./..."); err == nil || !strings.Contains(err.Error(), "import cycle") {
		t.Errorf("go build gave %v, want an import cycle", err)
	}
}
