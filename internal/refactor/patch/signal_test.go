//go:build unix

package patch

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/unknot-dev/unknot/internal/source"
)

// Once files are being renamed, no signal may end the program. The test runs
// itself as a second process, which gets each signal at each rename.
func TestSignalsDoNotStopTheRenames(t *testing.T) {
	const variable = "UNKNOT_TEST_FOLDER"
	if root := os.Getenv(variable); root != "" {
		writeUnderSignals(t, root)
		return
	}
	root := t.TempDir()
	tree{"a.go": "old", "b.go": "old"}.plant(t, root)
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+root)
	if output, err := child.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, output)
	}
	got := readTree(t, source.Disk(), root)
	if len(got) != 2 || got["a.go"] != "new" || got["b.go"] != "new" {
		t.Errorf("the folder holds %q", got)
	}
}

func writeUnderSignals(t *testing.T, root string) {
	p := New(source.Disk())
	for _, name := range []string{"a.go", "b.go"} {
		must(t, p.Set(filepath.Join(root, name), []byte("new")))
	}
	must(t, p.write(t.Context(), func(from, to string) error {
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
			must(t, syscall.Kill(os.Getpid(), signal))
		}
		time.Sleep(50 * time.Millisecond) // a signal takes a moment to arrive
		return os.Rename(from, to)
	}))
}
