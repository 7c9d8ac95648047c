package endless

import (
	"cmp"
	"strings"
	"unicode/utf8"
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
	case letter == 'T' || letter == 'p':
		return nil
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
	wrapped bool // the verb was %w, which stands for verb only on an error
}

// parseFormat returns what Printf prints, in order, given so many operands.
func parseFormat(format string, operands int) []printed {
	p := formatParser{rest: format, operands: operands}
	var uses []printed
	for {
		var found bool
		if _, p.rest, found = strings.Cut(p.rest, "%"); !found {
			break
		}
		if use, ok := p.directive(); ok {
			uses = append(uses, use)
		}
	}
	// Operands left over are printed too, in the complaint about them.
	for ; !p.reordered && p.next < operands; p.next++ {
		uses = append(uses, printed{operand: p.next})
	}
	return uses
}

type formatParser struct {
	rest           string
	operands, next int
	reordered      bool // an index has been seen
	badIndex       bool // in this directive
}

// directive reads what follows a percent sign.
func (p *formatParser) directive() (printed, bool) {
	p.badIndex = false
	flags := p.span("#0+- ")
	indexed := p.index()
	if p.star() {
		indexed = false
	} else if p.number() && indexed {
		p.badIndex = true
	}
	if len(p.rest) > 1 && p.rest[0] == '.' {
		p.rest = p.rest[1:]
		p.badIndex = p.badIndex || indexed
		indexed = p.index()
		if p.star() {
			indexed = false
		} else {
			p.number()
		}
	}
	if !indexed {
		p.index()
	}
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	if size == 0 || r == '%' || p.badIndex || p.next >= p.operands {
		return printed{}, false
	}
	use := printed{p.next, verb{max(r, 1), strings.Contains(flags, "+"), strings.Contains(flags, "#")}, r == 'w'}
	if use.wrapped {
		use.verb.Letter = 'v'
	}
	p.next++
	return use, true
}

func (p *formatParser) span(set string) string {
	rest := strings.TrimLeft(p.rest, set)
	span := p.rest[:len(p.rest)-len(rest)]
	p.rest = rest
	return span
}

// number reads a width or precision. At an absurd one, fmt drops the rest of
// the format.
func (p *formatParser) number() bool {
	digits := p.span("0123456789")
	if _, ok := smallNumber(digits); !ok && digits != "" {
		p.rest = ""
	}
	return digits != ""
}

func smallNumber(digits string) (int, bool) {
	n := 0
	for _, d := range digits {
		if d < '0' || d > '9' || n > 1e6 {
			return 0, false
		}
		n = n*10 + int(d-'0')
	}
	return n, digits != ""
}

func (p *formatParser) star() bool {
	var found bool
	if p.rest, found = strings.CutPrefix(p.rest, "*"); found && p.next < p.operands {
		p.next++
	}
	return found
}

// index reads [n] and reports whether it was well formed.
func (p *formatParser) index() bool {
	if !strings.HasPrefix(p.rest, "[") {
		return false
	}
	p.reordered = true
	digits, rest, closed := strings.Cut(p.rest[1:], "]")
	if !closed || len(p.rest) < 3 {
		p.rest, p.badIndex = p.rest[1:], true
		return false
	}
	p.rest = rest
	n, ok := smallNumber(digits)
	if ok && 1 <= n && n <= p.operands {
		p.next = n - 1
	} else {
		p.badIndex = true
	}
	return ok
}
