// Package embedding has types that can wrap each other in more orders than
// could be tried one by one.
package embedding

type mer interface{ M() }

type (
	A struct{ mer }
	B struct{ mer }
	C struct{ mer }
	D struct{ mer }
	E struct{ mer }
	F struct{ mer }
	G struct{ mer }
	H struct{ mer }
	I struct{ mer }
	J struct{ mer }
	K struct{ mer }
	L struct{ mer }
	N struct{ mer }
	O struct{ mer }
	P struct{ mer }
	Q struct{ mer }
)

type core struct{}

func (core) M() {}

func wrap(m mer, n int) {
	m.M()                                                                                                                     // all: wrap -> (core).M interface?
	wrap([]mer{core{}, A{m}, B{m}, C{m}, D{m}, E{m}, F{m}, G{m}, H{m}, I{m}, J{m}, K{m}, L{m}, N{m}, O{m}, P{m}, Q{m}}[n], n) // all: wrap -> wrap static
}
