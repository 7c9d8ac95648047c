//go:build race

package scc

const raceEnabled = true
