package endless

import (
	"go/types"
	"slices"
)

// decode follows a decoder to the method that takes its whole input. The
// fields of a value get only parts of the input, so those calls come to an end.
func (w *walk) decode(args []operand) *term {
	h := w.route.handoff
	target := w.boxed(args[h.Value-1])
	data := args[h.Data-1]
	inputs := w.allContents(args)
	if h.Held {
		settings := w.settings(data)
		data = w.drain(data)
		inputs[h.Data-1] = w.record(settings, w.contents(data.val, data.typ, 0))
	}
	data = asBytes(data)
	if data.val.kind == input && w.probe(target.val, handoff{Data: data.val.n + 1, Held: isStream(data.typ)}) {
		return w.unknown()
	}
	if recv, method := w.findDecoder(target); method != nil {
		w.callDecoder(recv, method, data)
		w.effect |= writes
	} else if held, known := target.dynamic(); !known || w.sketch.hooksIn(held.typ)&ownHooks != 0 {
		w.effect |= writes
	}
	if w.effect&anything != 0 {
		return w.callOpaque(nil, w.effect|writes, args)
	}
	result := w.apply(h.Codec, inputs...)
	w.fill(target.val, target.typ, result)
	return result
}

// isStream reports whether typ is a decoder that hooks are given to read from.
func isStream(typ types.Type) bool { return spell(typ) == "*encoding/json/jsontext.Decoder" }

// drain returns all that a new reader or decoder has to read, which is then
// used up. A stream stands for itself.
func (w *walk) drain(source operand) operand {
	for data, ok := w.held(source); ok; data, ok = w.held(source) {
		holder, _ := source.dynamic()
		w.smear(holder.val, w.unknown())
		if !types.IsInterface(data.typ) {
			return data
		}
		source = data
	}
	if isStream(source.typ) {
		w.effect |= writes
		return source
	}
	w.effect |= anything // reading may block
	return operand{w.unknown(), source.typ}
}

// asBytes returns b for string(b), and any other data as it is.
func asBytes(data operand) operand {
	if text := data.val; text.kind == applied && text.text == "to string" && text.args[0].text == allOf {
		return operand{text.args[0].args[0], types.NewSlice(types.Typ[types.Byte])}
	}
	return data
}

// findDecoder follows pointers from target to the first that has a hook.
func (w *walk) findDecoder(target operand) (recv operand, method *types.Func) {
	for level := 0; level < maxWalkDepth && (w.codec.levels == 0 || level < w.codec.levels); level++ {
		if held, known := target.dynamic(); known && types.IsInterface(target.typ) {
			target = held
		}
		elem := pointee(target.typ)
		if elem == nil || target.val.kind == zero || level == 0 && !w.codec.takesRoot(target.typ) {
			break
		}
		if w.codec.namedPointers {
			target.typ = types.NewPointer(elem)
		}
		if w.codec.anewAt > 0 && level+1 >= w.codec.anewAt {
			w.when(w.isNil(target.val), w.exit)
			target.val = w.allocate(w.frame.fn)
		}
		if i := slices.IndexFunc(w.codec.hooks, func(h hook) bool { return h.of(target.typ) != nil }); i >= 0 {
			if w.codec.hooks[i].doubtful {
				break
			}
			return target, w.codec.hooks[i].of(target.typ)
		}
		if pointee(elem) == nil && (!types.IsInterface(elem) || !w.codec.unboxes) {
			break
		}
		target = operand{w.load(w.mem, target.val, elem), elem}
		if target.val.kind == zero && pointee(elem) != nil && !w.codec.keepsNil {
			target.val = w.unique(term{kind: unknown, nonNil: true}) // the decoder allocates it
		}
	}
	return operand{}, nil
}

// callDecoder calls a hook with what it gets of the data.
func (w *walk) callDecoder(recv operand, method *types.Func, data operand) {
	w.require(w.not(w.isNil(recv.val)))
	params := method.Signature().Params()
	wanted := params.At(params.Len() - 1).Type()
	given := data.val
	if w.codec.style == decodingElement {
		w.require(w.not(w.isNil(data.val)))
		given = w.load(w.mem, data.val, pointee(data.typ))
	} else {
		if data.val.written && is[*types.Slice](data.typ) {
			given = w.unknown()
		}
		format := w.apply(w.route.handoff.Codec)
		w.require(w.wellFormed(data.val, format))
		if isStream(data.typ) {
			w.require(w.apply("has more", w.settings(data))) // whatever reads from it changes this
		}
		if w.codec.rewrites || !types.Identical(wanted.Underlying(), data.typ.Underlying()) {
			given = w.intern(term{kind: applied, text: parsed, args: []*term{data.val, format}, nonNil: true})
		}
	}
	if w.at != nil {
		w.callHook(recv, method, given)
	}
}

const (
	parsed     = "parsed"      // the function that gives a document in the form that a hook takes
	wellFormed = "well formed" // the function that tells whether a decoder gets as far as a hook
)

// wellFormed returns whether data is a document of a format. What a decoder of
// that format has made is one.
func (ts *terms) wellFormed(data, format *term) *term {
	if data.kind == applied && data.text == parsed && data.args[1] == format {
		return ts.bool(true)
	}
	return ts.apply(wellFormed, data, format)
}
