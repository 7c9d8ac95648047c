package cli

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// The clock in a synctest bubble is not the real one, so this takes no time.
func TestProgressInALog(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log strings.Builder
		quick := startProgress(&log, logPace)
		time.Sleep(9 * time.Second)
		quick.stop()

		slow := startProgress(&log, logPace)
		time.Sleep(11 * time.Second)
		slow.set("checking \x1b[2J")
		time.Sleep(30 * time.Second)
		slow.stop()
		if want := "unknot: 10s, reading the project\nunknot: 40s, checking \\x1b[2J\n"; log.String() != want {
			t.Errorf("got %q, want %q", &log, want)
		}
	})
}
