package cli

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// A progress shows the current step on one line of a terminal, once the work
// has taken a second, and wipes the line when it stops.
type progress struct {
	step atomic.Pointer[string]
	stop func() // may be called more than once
}

const (
	progressDelay = time.Second
	progressTick  = 100 * time.Millisecond
	progressWidth = 70 // a line that wrapped could not be wiped
)

func startProgress(w io.Writer, visible bool) *progress {
	p := &progress{stop: func() {}}
	p.set("reading the project")
	if !visible {
		return p
	}
	quit, done := make(chan struct{}), make(chan struct{})
	p.stop = sync.OnceFunc(func() {
		close(quit)
		<-done
	})
	go func() {
		defer close(done)
		start, shown := time.Now(), false
		for wait := progressDelay; ; wait = progressTick {
			select {
			case <-time.After(wait):
				line := fmt.Sprintf("unknot: %.0fs, %s", time.Since(start).Seconds(), terminal.Safe(*p.step.Load()))
				_, _ = fmt.Fprintf(w, "\r%-*.*s", progressWidth, progressWidth, line)
				shown = true
			case <-quit:
				if shown {
					_, _ = fmt.Fprintf(w, "\r%*s\r", progressWidth, "")
				}
				return
			}
		}
	}()
	return p
}

func (p *progress) set(step string) { p.step.Store(&step) }
