//go:build !linux && !darwin

package main

import "time"

var started = time.Now()

// clock returns wall time, for want of a fine measure of a thread's CPU time.
func clock() time.Duration { return time.Since(started) }
