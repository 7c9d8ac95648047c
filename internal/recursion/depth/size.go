package depth

import (
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/scc"
)

// A position that moves towards the end of the input looks just like a depth
// that moves towards its limit, but lets the input set the depth.

// isPosition reports whether the counter, compared with limit, is a position.
// The code says so if the counter is an index, or if either is a length. Failing
// that, the names may.
func (f *flow) isPosition(limit ssa.Value) bool {
	counter := f.source.words()
	if _, fixed := limit.(*ssa.Const); fixed {
		isIndex := f.cursors[f.source] && hasAny(counter, positionWords)
		return f.dir < 0 && (isIndex || f.isSize(f.source.value))
	}
	if f.cursors[f.source] || f.isSize(limit) {
		return true
	}
	end := sourceOf(unwrapped(limit)).words()
	return (hasAny(counter, positionWords) || hasAny(end, sizeWords)) && !hasAny(slices.Concat(counter, end), depthWords)
}

// isSize reports whether v may be computed from a length, here or by a caller.
func (c *component) isSize(v ssa.Value) bool {
	answer, known := c.sizes[v]
	if !known && v != nil {
		_, origins := scc.Build([]ssa.Value{v}, c.computedFrom)
		answer = slices.ContainsFunc(origins, isLength)
		c.sizes[v] = answer
	}
	return answer
}

// computedFrom returns the operands of a number, or the arguments for a parameter.
func (c *component) computedFrom(v ssa.Value) (values []ssa.Value) {
	switch v := v.(type) {
	case *ssa.Convert:
		return []ssa.Value{v.X}
	case *ssa.BinOp:
		return []ssa.Value{v.X, v.Y}
	case *ssa.UnOp:
		return []ssa.Value{spilled(v)}
	case *ssa.Parameter:
		n := slices.Index(v.Parent().Params, v)
		for _, call := range c.callsOf(code.Origin(v.Parent())) {
			values = append(values, call.Arguments()[n])
		}
	}
	return values
}

func isLength(v ssa.Value) bool {
	call, ok := v.(*ssa.Call)
	if !ok {
		return false
	}
	name := code.Name(&call.Call)
	return name == "len" || (name == "Len" || name == "Size") && call.Call.Signature().Params().Len() == 0
}

// unwrapped returns v without conversions, and without a constant that is added.
func unwrapped(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.Convert:
		return unwrapped(v.X)
	case *ssa.BinOp:
		if _, fixed := v.Y.(*ssa.Const); fixed {
			return unwrapped(v.X)
		}
	}
	return v
}

var (
	positionWords = strings.Fields("at pos position off offset i idx index cursor")
	sizeWords     = strings.Fields("size len length end eof total")
	depthWords    = strings.Fields("depth level nesting recursion max limit attempt attempts retry retries try tries")

	word = lazy.Regexp(`[A-Z]?[a-z]+|[A-Z]+`)
)

// words returns the parts of the source's name, in lower case.
func (s source) words() []string {
	var name string
	if s.field != nil {
		name = s.field.Name()
	} else if local, ok := s.value.(*ssa.Alloc); ok {
		name = local.Comment
	} else {
		name = s.value.Name()
	}
	return strings.Fields(strings.ToLower(strings.Join(word().FindAllString(name, -1), " ")))
}

func hasAny(words, wanted []string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(wanted, w) })
}
