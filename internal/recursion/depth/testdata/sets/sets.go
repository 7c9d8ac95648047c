// Package sets holds walks for the tests. A function whose name starts with
// "open" must be on a cycle that has no guard, and no other may be.
package sets

import (
	"errors"
	"fmt"
	"sync/atomic"
)

var errCycle = errors.New("cycle")

type node struct {
	id      int
	name    string
	kids    []*node
	next    *node
	values  []node
	visited bool
	colour  colour
	flags   uint
	round   int
	index   int
	copy    *node
	busy    atomic.Bool
}

type colour int

const (
	white colour = iota
	grey
	black
)

func (n *node) key() string { return fmt.Sprint(n.id, n.name) }
