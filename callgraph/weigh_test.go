package callgraph

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAFileThatCannotBeReadAgainIsASkip(t *testing.T) {
	for name, spoil := range map[string]func(file string) error{
		"deleted": os.Remove,
		"changed": func(file string) error { return os.WriteFile(file, []byte("package user\n"), 0o666) },
	} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS("../testdata/shop")); err != nil {
			t.Fatal(err)
		}
		project, err := Open(t.Context(), Config{Dir: dir})
		if err != nil {
			t.Fatal(err)
		}
		g := project.Imports()
		file := filepath.Join(dir, "user", "history.go")
		if err := spoil(file); err != nil {
			t.Fatal(err)
		}
		for edge := range g.Edges {
			g.Weigh([]int{edge})
		}
		if len(g.Skipped) != 1 || g.Skipped[0].File != file || g.Skipped[0].Kind != SkipLost {
			t.Errorf("%s: skipped %+v", name, g.Skipped)
		}
	}
}
