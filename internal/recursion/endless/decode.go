package endless

import "go/types"

// decode follows a decoder to the method that takes its whole input. The
// fields of a value get only parts of the input, so those calls come to an end.
func (w *walk) decode(args []operand) *term {
	h := w.route.handoff
	target := w.boxed(args[h.Value-1])
	data := args[h.Data-1]
	if h.Held {
		data = w.drain(data)
	}
	if data.val.kind == input && w.probe(target.val, handoff{Data: data.val.n + 1}) {
		return w.unknown()
	}
	inputs := w.allContents([]operand{data, target})
	if recv, hook, found := w.findDecoder(target); found {
		w.callDecoder(recv, hook, data)
		w.effect |= writes
	} else if held, known := target.dynamic(); !known || w.sketch.hasOwnMethods(held.typ) {
		w.effect |= writes
	}
	if w.effect&(exits|writes|varies) != 0 {
		return w.callOpaque(nil, w.effect|writes, args)
	}
	result := w.apply(h.Codec, inputs...)
	w.fill(target.val, target.typ, result)
	return result
}

// drain returns all that a new decoder has to read, which is then used up.
func (w *walk) drain(decoder operand) operand {
	if reader, ok := w.held(decoder); ok {
		if data, ok := w.held(reader); ok && !types.IsInterface(data.typ) {
			reader, _ = reader.dynamic()
			w.smear(reader.val, w.unknown())
			if text := data.val; text.kind == applied && text.text == "to string" && text.args[0].text == allOf {
				data = operand{text.args[0].args[0], types.NewSlice(types.Typ[types.Byte])}
			}
			return data
		}
	}
	w.effect |= anything // reading may block
	return operand{w.unknown(), decoder.typ}
}

// findDecoder follows pointers from target to the first that has a hook.
func (w *walk) findDecoder(target operand) (operand, hook, bool) {
	levels := w.codec.levels
	if levels == 0 {
		levels = maxWalkDepth
	}
	for range levels {
		if held, known := target.dynamic(); known && types.IsInterface(target.typ) {
			target = held
		}
		elem := pointee(target.typ)
		if elem == nil || target.val.kind == zero && w.codec.style == decodingElement {
			break
		}
		for _, h := range w.codec.hooks {
			if findHook(target.typ, h) != nil {
				return target, h, true
			}
		}
		if pointee(elem) == nil && (!types.IsInterface(elem) || !w.codec.unboxes) {
			break
		}
		target = operand{w.load(w.mem, target.val, elem), elem}
		if target.val.kind == zero && pointee(elem) != nil {
			target.val = w.unique(term{kind: unknown, nonNil: true}) // the decoder allocates it
		}
	}
	return operand{}, hook{}, false
}

func (w *walk) callDecoder(recv operand, h hook, data operand) {
	w.require(w.not(w.isNil(recv.val)))
	given := data.val
	if w.codec.style == decodingElement {
		w.require(w.not(w.isNil(data.val)))
		given = w.load(w.mem, data.val, pointee(data.typ))
	} else {
		if data.val.written && is[*types.Slice](data.typ) {
			given = w.unknown()
		}
		w.require(w.apply("well formed", data.val))
		params := findHook(recv.typ, h).Signature().Params()
		if spell(params.At(0).Type().Underlying()) != spell(data.typ.Underlying()) {
			given = w.intern(term{kind: applied, text: "parsed", args: []*term{data.val}, nonNil: true})
		}
	}
	if w.at != nil {
		w.callHook(recv, h, given)
	}
}
