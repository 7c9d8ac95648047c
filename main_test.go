package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"unknot": main})
}

// TestScript runs testdata/script. UNKNOT_UPDATE=1 rewrites the expected output
// of the scripts that compare it with cmp.
func TestScript(t *testing.T) {
	// The scripts share the machine's module and build caches, so that they are quick.
	shared := strings.Fields("GOCACHE GOMODCACHE GOPROXY GOSUMDB")
	out, err := exec.Command("go", append([]string{"env"}, shared...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	values := strings.Split(strings.ReplaceAll(string(out), "\r", ""), "\n")
	repository, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	program, err := exec.LookPath("unknot")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:           filepath.Join("testdata", "script"),
		UpdateScripts: os.Getenv("UNKNOT_UPDATE") != "",
		Setup: func(env *testscript.Env) error {
			for i, name := range shared {
				env.Setenv(name, values[i])
			}
			env.Setenv("GOTOOLCHAIN", "local")
			env.Setenv("UNKNOT_CACHE", filepath.Join(env.WorkDir, ".cache"))
			env.Setenv("REPO", repository)
			env.Setenv("UNKNOT", program)
			env.Setenv("GIT_CONFIG_NOSYSTEM", "1")
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "commit": commit},
	})
}

// status is the script command "status N PROGRAM ARGS...". It is like exec,
// but wants the exit status N.
func status(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARGS...")
	}
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// commit is the script command that commits all below the working directory,
// which it makes a git repository if need be.
func commit(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) > 0 {
		ts.Fatalf("usage: commit")
	}
	ts.Check(ts.Exec("git", "init", "-q", "-b", "main"))
	ts.Check(ts.Exec("git", "add", "-A", "--", ".", ":!.cache", ":!.tmp"))
	ts.Check(ts.Exec("git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-q", "--allow-empty", "-m", "a step"))
}
