// Package testproject opens small projects for tests.
package testproject

import (
	"os"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/unknot-dev/unknot/internal/load"
)

// Open writes the files of a txtar archive to a new folder, and opens the
// project there. Unless the archive has a go.mod, it is the module m.
func Open(t testing.TB, archive string) *load.Project {
	t.Helper()
	parsed := txtar.Parse([]byte(archive))
	hasModule := false
	for _, file := range parsed.Files {
		hasModule = hasModule || file.Name == "go.mod" || file.Name == "go.work"
	}
	if !hasModule {
		parsed.Files = append(parsed.Files, txtar.File{Name: "go.mod", Data: []byte("module m\n\ngo 1.25\n")})
	}
	files, err := txtar.FS(parsed)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	project, err := load.Open(t.Context(), load.Options{Dir: dir, Tests: true, NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	return project
}
