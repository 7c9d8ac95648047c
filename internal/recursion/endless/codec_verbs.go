package endless

import (
	"cmp"
	"fmt"
	"strings"
)

// A verb is one of fmt's verbs with the flags that matter. The zero verb is %v.
type verb struct {
	Letter      rune
	Plus, Sharp bool
}

func (v verb) letter() rune { return cmp.Or(v.Letter, 'v') }

// hooks returns the methods that fmt looks for under v, in order.
func (v verb) hooks() []hook {
	switch letter := v.letter(); {
	case letter == 'v' && v.Sharp:
		return []hook{formatHook, goStringHook}
	case strings.ContainsRune("vsxXq", letter):
		return []hook{formatHook, errorHook, stringHook}
	}
	return []hook{formatHook}
}

// A printed is one use of an operand by a format.
type printed struct {
	operand int
	verb    verb
}

// formatUses returns what a format prints, in order. For each operand,
// wrappable says whether %w takes it.
//
// It lets fmt itself print the format, with spies for operands, so that
// indexes, * widths and mistakes count exactly as they do at run time.
func formatUses(format string, wrappable []bool) []printed {
	var uses []printed
	operands := make([]any, len(wrappable))
	for n := range operands {
		note := spy(func(v verb) { uses = append(uses, printed{n, v}) })
		operands[n] = note
		if wrappable[n] {
			operands[n] = errorSpy{note}
		}
	}
	_ = fmt.Errorf(format, operands...)
	return uses
}

// A spy is told the verb with which fmt prints it.
type spy func(verb)

// Format implements fmt.Formatter.
func (note spy) Format(f fmt.State, letter rune) {
	note(verb{max(letter, 1), f.Flag('+'), f.Flag('#')}) // a NUL is not the zero verb
}

type errorSpy struct{ spy }

func (errorSpy) Error() string { return "" }
