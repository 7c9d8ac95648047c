package cli

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// A progress shows the current step once the work has taken a while. On a
// terminal it keeps to one line, which it wipes when it stops. In a log it adds
// a line now and then.
type progress struct {
	step atomic.Pointer[string]
	stop func() // may be called more than once
}

// A pace says when a progress first shows, and how often after that.
type pace struct {
	delay, interval time.Duration
	isTerminal      bool
}

var (
	terminalPace = pace{delay: time.Second, interval: 100 * time.Millisecond, isTerminal: true}
	logPace      = pace{delay: 10 * time.Second, interval: 30 * time.Second}
)

// progressWidth keeps the line short, as one that wrapped could not be wiped.
const progressWidth = 70

func paceOf(f *os.File) pace {
	if isTerminal(f) {
		return terminalPace
	}
	return logPace
}

func startProgress(w io.Writer, pace pace) *progress {
	p := &progress{}
	p.set("reading the project")
	quit := make(chan struct{})
	var showing sync.WaitGroup
	showing.Go(func() { p.show(w, pace, quit) })
	p.stop = sync.OnceFunc(func() {
		close(quit)
		showing.Wait()
	})
	return p
}

func (p *progress) show(w io.Writer, pace pace, quit <-chan struct{}) {
	start := time.Now()
	wipe := ""
	for wait := pace.delay; ; wait = pace.interval {
		select {
		case <-quit:
			_, _ = io.WriteString(w, wipe)
			return
		case <-time.After(wait):
		}
		line := fmt.Sprintf("unknot: %.0fs, %s", time.Since(start).Seconds(), terminal.Safe(*p.step.Load()))
		if pace.isTerminal {
			_, _ = fmt.Fprintf(w, "\r%-*.*s", progressWidth, progressWidth, line)
			wipe = fmt.Sprintf("\r%*s\r", progressWidth, "")
		} else {
			_, _ = fmt.Fprintln(w, line)
		}
	}
}

func (p *progress) set(step string) { p.step.Store(&step) }
