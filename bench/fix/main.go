// Fix measures unknot fix on real code. It puts one import cycle at a time into
// a copy of a project, has it fixed, builds the result, and prints a line for
// each trial and a row of Markdown for all. Run it from the bench folder:
//
//	go run ./fix [-n 40] [-build 40] [-test 5] [-seed 1] [-keep DIR] PROJECT
//
// PROJECT is the folder of a module that builds. For the Go tree's cmd, give
// $(go env GOROOT)/src/cmd.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A bench is one run on one project.
type bench struct {
	trials, builds, tests, skip int
	seed                        uint64
	unknot, keep                string
	timeout                     time.Duration

	original, dir string // the project, and the copy that is edited
	packages      []*goPackage
}

// maxDraws is how many seeds a trial takes in search of a valid one.
const maxDraws = 10

func main() {
	log.SetFlags(0)
	b := &bench{}
	flag.IntVar(&b.trials, "n", 40, "how many cycles to seed")
	flag.IntVar(&b.builds, "build", 40, "how many of the results go through go build and go vet")
	flag.IntVar(&b.tests, "test", 5, "how many of those also go through go test")
	flag.IntVar(&b.skip, "skip", 0, "leave out this many of the first trials")
	flag.Uint64Var(&b.seed, "seed", 1, "the seed of the random choices")
	flag.StringVar(&b.unknot, "unknot", "", "the `program` to measure; by default it is built from the checkout")
	flag.StringVar(&b.keep, "keep", "", "write each trial's two patches to this `directory`")
	flag.DurationVar(&b.timeout, "timeout", 2*time.Minute, "after this time a cycle counts as one without a plan")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: fix [flags] PROJECT")
	}
	if err := b.run(flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(project string) error {
	scratch, err := os.MkdirTemp("", "unknot-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	if err := b.prepare(project, scratch); err != nil {
		return err
	}
	calls, err := findCalls(b.packages)
	if err != nil {
		return err
	}
	if len(calls) == 0 {
		return errors.New("no package calls a function of another")
	}
	var outcomes []outcome
	for i := b.skip; i < b.trials; i++ {
		random := rand.New(rand.NewPCG(b.seed, uint64(i)))
		for range maxDraws {
			s := chooseSeed(calls, random)
			o, err := b.trial(i, s)
			if err != nil {
				return fmt.Errorf("trial %d, %s: %w", i, s, err)
			}
			fmt.Printf("%d: %s: %s\n", i, s, o)
			outcomes = append(outcomes, o)
			if !o.isInvalid {
				break
			}
		}
	}
	return summarise(filepath.Base(b.original), outcomes)
}

// prepare builds unknot, and copies and lists the project.
func (b *bench) prepare(project, scratch string) (err error) {
	if b.unknot == "" {
		b.unknot = filepath.Join(scratch, "unknot.exe")
		if _, err := runGo("..", "build", "-o", b.unknot, "."); err != nil {
			return err
		}
	}
	if b.original, err = filepath.Abs(project); err != nil {
		return err
	}
	module, err := runGo(b.original, "list", "-m")
	if err != nil {
		return err
	}
	settings := map[string]string{"GOWORK": "off"}
	top, copied := b.original, filepath.Join(scratch, "project")
	b.dir = copied
	if strings.TrimSpace(module) == "cmd" { // it builds only as a part of its Go tree
		top = filepath.Dir(filepath.Dir(top))
		b.dir = filepath.Join(copied, "src", "cmd")
		settings["GOROOT"] = copied
		settings["PATH"] = filepath.Join(copied, "bin") + string(filepath.ListSeparator) + os.Getenv("PATH")
	}
	if err := os.CopyFS(copied, os.DirFS(top)); err != nil {
		return err
	}
	for name, value := range settings {
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	b.packages, err = listPackages(b.dir)
	return err
}

// runGo runs the go command, and returns what it prints.
func runGo(dir string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("go %s: %w\n%s", args[0], err, exit.Stderr)
	}
	return string(out), err
}

func summarise(project string, outcomes []outcome) error {
	drawn := len(outcomes)
	outcomes = slices.DeleteFunc(outcomes, func(o outcome) bool { return o.isInvalid })
	var added []int
	var seconds []float64
	held := 0
	passed, ran := map[string]int{}, map[string]int{}
	for _, o := range outcomes {
		seconds = append(seconds, o.seconds)
		if o.hasPlan {
			added = append(added, o.added)
		}
		if o.isHeld {
			held++
		}
		for _, step := range o.passed {
			passed[step]++
			ran[step]++
		}
		if o.failed != "" {
			ran[o.failed]++
		}
	}
	if len(added) == 0 {
		return errors.New("no cycle had a plan")
	}
	slices.Sort(added)
	slices.Sort(seconds)
	fmt.Println("\n| Project | Invalid seeds | Plans | Held | go build | go vet | go test | Lines added: median | 90th percentile | CPU time: median | Longest |")
	fmt.Printf("| %s | %d | %d of %d | %d |", project, drawn-len(outcomes), len(added), len(outcomes), held)
	for _, step := range []string{"build", "vet", "test"} {
		fmt.Printf(" %d of %d |", passed[step], ran[step])
	}
	fmt.Printf(" %d | %d | %.1f s | %.1f s |\n", added[len(added)/2], added[len(added)*9/10], seconds[len(seconds)/2], seconds[len(seconds)-1])
	if !maps.Equal(passed, ran) {
		return errors.New("a plan did harm")
	}
	return nil
}
