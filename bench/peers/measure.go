//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A job is one command to measure.
type job struct {
	label  string // for the table
	dir    string
	args   string       // the command and its arguments, split at spaces
	before func() error // runs ahead of each run, untimed; may be nil
	finds  bool         // the exit status may be 1
}

// A comparison is one row of the table.
type comparison struct {
	work         string
	prepare      func() error // may be nil
	ours, beside job          // beside is empty if there is nothing to compare with
	slow         bool         // take at most three runs
	once         bool         // take one, and leave the warming to prepare
}

type cost struct {
	time  time.Duration
	bytes int64 // the peak resident size of the largest process
}

func (c cost) String() string {
	return fmt.Sprintf("%.3g s, %d MB", c.time.Seconds(), c.bytes/1e6)
}

func (j job) run() (cost, error) {
	if j.before != nil {
		if err := j.before(); err != nil {
			return cost{}, err
		}
	}
	args := strings.Fields(j.args)
	cmd := exec.Command(args[0], args[1:]...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr = j.dir, &stderr
	start := time.Now()
	err := cmd.Run()
	elapsed := time.Since(start)
	if err != nil && (!j.finds || cmd.ProcessState.ExitCode() != 1 || bytes.Contains(stderr.Bytes(), []byte("skipped"))) {
		return cost{}, fmt.Errorf("%s: %w\n%s", j.args, err, &stderr)
	}
	peak := cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return cost{elapsed, int64(peak)}, nil //nolint:unconvert // it has 32 bits on some ports
}

// compare runs the two jobs in turn, after a round that warms the caches, and
// prints their medians.
func (b *bench) compare(c comparison) error {
	if c.prepare != nil {
		if err := c.prepare(); err != nil {
			return err
		}
	}
	// Linux starts a child's peak at its parent's, so bring that down.
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)

	jobs := []job{c.ours, c.beside}
	runs := b.runs
	if c.beside.args == "" {
		jobs = jobs[:1]
	}
	if c.slow {
		runs = min(runs, 3)
	}
	warming := 1
	if c.once {
		warming, runs = 0, 1
	}
	costs := make([][]cost, len(jobs))
	for range warming + runs {
		for i, j := range jobs {
			spent, err := j.run()
			if err != nil {
				return err
			}
			costs[i] = append(costs[i], spent)
		}
	}
	ours := median(costs[0][warming:])
	if len(jobs) == 1 {
		fmt.Printf("| %s | %v | | | |\n", c.work, ours)
		return nil
	}
	theirs := median(costs[1][warming:])
	fmt.Printf("| %s | %v | %s: %v | %.2f | %.2f |\n", c.work, ours, c.beside.label, theirs,
		float64(ours.time)/float64(theirs.time), float64(ours.bytes)/float64(theirs.bytes))
	return nil
}

func median(costs []cost) cost {
	var times []time.Duration
	var sizes []int64
	for _, c := range costs {
		times = append(times, c.time)
		sizes = append(sizes, c.bytes)
	}
	slices.Sort(times)
	slices.Sort(sizes)
	return cost{times[len(times)/2], sizes[len(sizes)/2]}
}
