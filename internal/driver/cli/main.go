// Package cli is unknot's command line: flags in, reports and exit status out.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/unknot-dev/unknot/internal/atomicfile"
	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// An exitStatus ends a command that has already said all there is to say.
type exitStatus int

const (
	exitFound  exitStatus = 1 // a finding of severity error, or no chain
	exitFailed exitStatus = 2 // the job was not done, or only in part
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// stopGrace is how long an interrupted command has to end its child processes.
// go/packages kills one after 5 seconds.
const stopGrace = 6 * time.Second

// Main runs a command line, and returns the exit status.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	var outcome, err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		outcome = run(ctx, args)
	}()
	select {
	case <-done:
		err = outcome
	case <-ctx.Done():
		stop() // a second Ctrl-C ends the program at once
		select {
		case <-done:
		case <-time.After(stopGrace):
			atomicfile.Freeze()
		}
		err = errors.New("interrupted")
	}
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	complain(err)
	return int(exitFailed)
}

func run(ctx context.Context, args []string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v; this is a bug, and UNKNOT_TRACE=1 prints a trace to report", cause)
			if os.Getenv("UNKNOT_TRACE") != "" {
				debug.PrintStack()
			}
		}
	}()
	return rootCommand().Run(ctx, args)
}

// complain writes an error to standard error.
func complain(err error) {
	lines := strings.Split(err.Error(), "\n")
	if mistakes, ok := errors.AsType[config.Mistakes](err); ok {
		dir, _ := os.Getwd()
		lines = strings.Split(mistakes.RelativeTo(dir).Error(), "\n")
	} else {
		lines[0] = "unknot: " + lines[0]
	}
	for _, line := range lines {
		fmt.Fprintln(os.Stderr, terminal.Safe(strings.ReplaceAll(line, "\t", "    ")))
	}
}
