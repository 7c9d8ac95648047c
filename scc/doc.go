// Package scc finds the strong components of a directed graph, and what follows from them.
package scc
