//go:build linux || darwin

package main

import (
	"log"
	"time"

	"golang.org/x/sys/unix"
)

// clock returns the CPU time of this thread, which other work on the machine
// disturbs less than wall time. It leaves out background garbage collection.
func clock() time.Duration {
	var now unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now); err != nil {
		log.Fatal(err)
	}
	return time.Duration(now.Nano())
}
