// Package dispatch is a library, with no main, that tells the algorithms apart.
package dispatch

type Shape interface{ Area() }

type Flows struct{}
type Converted struct{}
type Declared struct{}

func (Flows) Area()     {}
func (Converted) Area() {}
func (Declared) Area()  {}

var Elsewhere Shape = Converted{}

func measure(s Shape) {
	s.Area() // cha rta vta: measure -> (Flows).Area interface? // cha rta: measure -> (Converted).Area interface? // cha: measure -> (Declared).Area interface?
}

func Use() {
	measure(Flows{}) // all: Use -> measure static
}

type box[T any] struct{ value T }

func (b box[T]) boxed() any {
	return func() any { return b.value }
}
