package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

var (
	commandName = regexp.MustCompile(`(?m)^   ([a-z]+)  +\S`)
	// An example ends at a pipe, a redirection, or the gap before its comment.
	helpExample = regexp.MustCompile(`(?m)^     (?:.*\| )?unknot((?: [^ |>\n]+)*)`)
)

// TestHelpExamplesRun runs each example of the help in a project that has what it names.
func TestHelpExamplesRun(t *testing.T) {
	t.Setenv("UNKNOT_CACHE", t.TempDir())
	project := exampleProject(t)
	overview, err := exec.Command("unknot", "help").Output()
	if err != nil {
		t.Fatal(err)
	}
	help := string(overview)
	for _, m := range commandName.FindAllStringSubmatch(help, -1) {
		help += helpOf(m[1])
	}
	examples := helpExample.FindAllStringSubmatch(help, -1)
	if len(examples) < 30 {
		t.Errorf("found only %d examples", len(examples))
	}
	for _, m := range examples {
		cmd := exec.Command("unknot", strings.Fields(m[1])...)
		cmd.Dir = t.TempDir()
		if err := os.CopyFS(cmd.Dir, os.DirFS(project)); err != nil {
			t.Fatal(err)
		}
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("unknot%s: %v\n%s", m[1], err, out)
		}
	}
}

// exampleProject returns a git repository with the files of testdata/examples.txtar.
func exampleProject(t *testing.T) string {
	t.Helper()
	archive, err := txtar.ParseFile(filepath.Join("testdata", "examples.txtar"))
	if err != nil {
		t.Fatal(err)
	}
	files, err := txtar.FS(archive)
	dir := t.TempDir()
	if err := errors.Join(err, os.CopyFS(dir, files)); err != nil {
		t.Fatal(err)
	}
	for _, command := range []string{
		"init -q -b main --template=", "add -A", "-c user.name=test -c user.email=test@example.com commit -q -m start",
		"tag v1.0.0", "tag v1.1.0", "tag v1.4.0", "update-ref refs/remotes/origin/main HEAD",
	} {
		cmd := exec.Command("git", strings.Fields(command)...)
		cmd.Dir = dir
		cmd.Env = append(cmd.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("git %s: %v\n%s", command, err, out)
		}
	}
	return dir
}
