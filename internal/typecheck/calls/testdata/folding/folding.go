// Package folding has one of each function that go/ssa makes up.
package folding

import (
	"slices"
	"sort"
	"sync"
)

type inner struct{}

func (inner) M() {}

type outer struct{ *inner }

type mer interface{ M() }

type relay struct{ mer }

func wrappers(o outer) {
	o.M() // all: wrappers -> (inner).M static
	bound := o.M
	bound()           // all: wrappers -> (inner).M static
	(*outer).M(&o)    // all: wrappers -> (inner).M static
	mer(&o).M()       // all: wrappers -> (inner).M interface
	mer(relay{o}).M() // vta: wrappers -> (inner).M interface?
}

func statements() {
	go leaf()    // all: statements -> leaf go
	defer leaf() // all: statements -> leaf defer
	stored := func() {
		leaf() // all: statements$1 -> leaf static
	}
	_ = stored
}

func leaf() int { return 0 }

var initialised = leaf() // all: init -> leaf static

func init() { leaf() } // all: init#1 -> leaf static

type list[T mer] []T

func (l list[T]) each() {
	l[0].M()     // vta: (list[T]).each -> (inner).M interface?
	l[1:].each() // all: (list[T]).each -> (list[T]).each static
	func() {     // the call is at its parenthesis
		leaf() // all: (list[T]).each$1 -> leaf static
	}() // all: (list[T]).each -> (list[T]).each$1 static
}

func instances() {
	list[inner]{}.each()  // all: instances -> (list[T]).each static
	list[*outer]{}.each() // all: instances -> (list[T]).each static
}

func neverInstantiated[T any]() { neverInstantiated[T]() } // all: neverInstantiated -> neverInstantiated static

func count(yield func(int) bool) { yield(1) }

func loops() {
	for range count { // all: loops -> count static
		for range slices.Values([]int{1}) {
			leaf() // all: loops -> leaf static
		}
	}
}

func variables(flag bool) {
	var fixed func()
	fixed = func() { fixed() } // all: variables$1 -> variables$1 function value
	var changing func(bool)
	changing = func(bool) { changing(true) } // vta: variables$2 -> variables$2 function value?; variables$2 -> variables function value?
	if flag {
		changing = variables
	}
	hook() // all: variables -> leaf function value
	Hook() // vta: variables -> leaf function value?
}

var hook, Hook = leaf, leaf

type byLength []string

func (byLength) Len() int           { return 0 }
func (byLength) Less(i, j int) bool { return false }
func (byLength) Swap(i, j int)      {}
func (byLength) Other()             {}

func callbacks(once *sync.Once, b byLength) {
	once.Do(inner{}.M)                                     // vta: callbacks -> (inner).M callback?
	sort.Slice(b, b.Less)                                  // vta: callbacks -> (byLength).Less callback?
	slices.SortFunc(b, func(a, b string) int { return 0 }) // vta: callbacks -> callbacks$1 callback?
	sort.Sort(b)                                           // vta: callbacks -> (byLength).Len callback?; callbacks -> (byLength).Less callback?; callbacks -> (byLength).Swap callback?
}
