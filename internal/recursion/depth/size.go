package depth

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/unknot-dev/unknot/internal/recursion/code"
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
		return f.dir < 0 && (isIndex || f.isSize(f.source.value, map[ssa.Value]bool{}))
	}
	if f.cursors[f.source] || f.isSize(limit, map[ssa.Value]bool{}) {
		return true
	}
	end := sourceOf(unwrapped(limit)).words()
	return (hasAny(counter, positionWords) || hasAny(end, sizeWords)) && !hasAny(slices.Concat(counter, end), depthWords)
}

// isSize reports whether v may be computed from a length, here or by a caller.
func (c *component) isSize(v ssa.Value, seen map[ssa.Value]bool) bool {
	if v == nil || seen[v] {
		return false
	}
	seen[v] = true
	if param := spilled(v); param != nil {
		v = param
	}
	switch v := v.(type) {
	case *ssa.Convert:
		return c.isSize(v.X, seen)
	case *ssa.BinOp:
		return c.isSize(v.X, seen) || c.isSize(v.Y, seen)
	case *ssa.Call:
		name := code.Name(&v.Call)
		return name == "len" || (name == "Len" || name == "Size") && v.Call.Signature().Params().Len() == 0
	case *ssa.Parameter:
		n := slices.Index(v.Parent().Params, v)
		return slices.ContainsFunc(c.callsOf(code.Origin(v.Parent())), func(call code.Call) bool {
			return c.isSize(call.Arguments()[n], seen)
		})
	}
	return false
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

	word = regexp.MustCompile(`[A-Z]?[a-z]+|[A-Z]+`)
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
	return strings.Fields(strings.ToLower(strings.Join(word.FindAllString(name, -1), " ")))
}

func hasAny(words, wanted []string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(wanted, w) })
}
