//go:build unix

// Peers measures unknot beside other tools, in one run, and prints a Markdown
// table. Run it from the bench folder:
//
//	go run ./peers [-project DIR] [-only REGEXP] [-runs N]
//
// It builds unknot from the checkout, installs the peers at pinned versions,
// and works on the Go tree, on generated projects, and on a copy of DIR.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

var peers = []string{
	"github.com/fe3dback/go-arch-lint@v1.13.0",
	"golang.org/x/tools/cmd/callgraph@v0.53.0",
	"honnef.co/go/tools/cmd/staticcheck@v0.8.2",
}

// A bench holds what the comparisons share.
type bench struct {
	scratch string // removed at the end
	goroot  string
	runs    int
	only    *regexp.Regexp
}

func main() {
	log.SetFlags(0)
	project := flag.String("project", "", "also measure a copy of the real project in this `directory`")
	only := flag.String("only", "", "run only the rows whose work matches this `regexp`")
	runs := flag.Int("runs", 5, "how many runs each median is taken from")
	flag.Parse()
	filter, err := regexp.Compile(*only)
	if err == nil {
		err = run(&bench{runs: max(*runs, 1), only: filter}, *project)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func run(b *bench, project string) (err error) {
	if b.scratch, err = os.MkdirTemp("", "unknot-bench-"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.scratch) }()
	if err := b.install(); err != nil {
		return err
	}
	fmt.Printf("%s, %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	fmt.Println("| Work | unknot | Beside | Time ratio | Memory ratio |\n|---|---|---|---|---|")
	comparisons := append(b.goTree(), b.generated()...)
	if project != "" {
		comparisons = append(comparisons, b.realProject(project)...)
	}
	for _, c := range comparisons {
		if b.only.MatchString(c.work) {
			if err := b.compare(c); err != nil {
				return fmt.Errorf("%s: %w", c.work, err)
			}
		}
	}
	return nil
}

// install puts unknot and the peers first on PATH.
func (b *bench) install() error {
	bin := filepath.Join(b.scratch, "bin")
	for _, target := range append([]string{"."}, peers...) {
		cmd := exec.Command("go", "install", target)
		cmd.Dir = ".."
		cmd.Env = append(os.Environ(), "GOBIN="+bin)
		cmd.Stderr = os.Stderr
		if err := cmd.Run(); err != nil {
			return fmt.Errorf("go install %s: %w", target, err)
		}
	}
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return err
	}
	b.goroot = strings.TrimSpace(string(goroot))
	for name, value := range map[string]string{
		"PATH":              bin + string(filepath.ListSeparator) + os.Getenv("PATH"),
		"UNKNOT_CACHE":      b.unknotCache(),
		"STATICCHECK_CACHE": b.staticcheckCache(),
	} {
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) unknotCache() string      { return filepath.Join(b.scratch, "unknot-cache") }
func (b *bench) staticcheckCache() string { return filepath.Join(b.scratch, "staticcheck-cache") }
