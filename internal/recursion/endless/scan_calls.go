package endless

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// use notes the mention of a name. To mention a function counts as calling it.
func (s *scanner) use(id *ast.Ident) {
	switch obj := s.info.Uses[id].(type) {
	case *types.Var:
		s.useVariable(obj, id)
	case *types.Func:
		switch {
		case isAbstract(obj) && !s.isLibrary(obj):
			s.has(anything)
			s.lead(s.id, s.nameNode(obj.Name()))
		case obj.Pkg() != s.pass.Pkg:
			s.useForeign(s.foreign(obj), id)
		case id == s.label && !obj.Exported():
			s.nodes[s.objectNode(obj.Origin())].labelled = true
		default:
			s.link(s.id, s.objectNode(obj.Origin()))
		}
	}
}

func (s *scanner) useVariable(v *types.Var, id *ast.Ident) {
	switch {
	case s.holdsCode(v):
		s.lead(s.id, s.objectNode(v))
	case !is[*types.Signature](v.Type()):
	case isPackageVariable(v):
		if known, ok := s.facade(v); ok {
			s.useForeign(known, id)
		}
	case s.syntax != s.owner && !s.isLocal(v):
		s.notes.users = append(s.notes.users, s.id)
		s.notes.used = append(s.notes.used, v)
	}
}

// useForeign notes the mention, at id, of a function of another package.
func (s *scanner) useForeign(known behavior, id *ast.Ident) {
	var args []ast.Expr // none if it is not called here
	isCalled := s.called != nil && nameOf(s.called.Fun) == id
	if isCalled {
		args = s.called.Args
	}
	s.has(known.Effect)
	if known.Effect&(fills|configures) != 0 {
		s.has(writes)
	}
	for name := range strings.FieldsSeq(known.Calls) {
		s.link(s.id, s.nameNode(name))
	}
	s.noteSetup(known.Effect&setup, args, s.info.Uses[id])
	if known.Handoff.Codec == "" {
		return
	}
	inside := ownHooks
	if isCalled {
		inside = 0
		for _, arg := range args {
			inside |= s.hooksIn(s.info.TypeOf(arg))
		}
	}
	s.useCodec(known.Handoff, inside)
}

// noteSetup notes what a call of callee does to libraries for good.
func (s *scanner) noteSetup(e effect, args []ast.Expr, callee types.Object) {
	if e == pure {
		return
	}
	fn, ok := callee.(*types.Func)
	direct := ok && s.isLibrary(fn) && len(args) == 1
	if direct && pointee(s.info.TypeOf(args[0])) != nil {
		e &^= mutes // a pointer is not io.Discard
	}
	s.setup |= e
	if e&installs != 0 && direct {
		s.installs++
		s.installer = s.id
	} else if e&installs != 0 {
		s.installs += 2 // any number
	}
}

// useCodec notes a handoff of operands that have these kinds of hooks inside.
func (s *scanner) useCodec(h handoff, inside hookKinds) {
	c := codecs[codecFor(s.pass.Pkg, h.Codec)]
	if h.Method != "" {
		s.lead(s.id, s.nameNode(h.Method))
	}
	if h.Writer > 0 || h.Data > 0 {
		s.has(writes)
	}
	if h.Data > 0 && h.Held {
		s.has(anything) // reading may block
	}
	logs := h.Mutable || h.Codec == "slog" && !h.Keeps
	if logs || h.Data == 0 && (h.Writer > 0 || h.Held) {
		s.link(s.id, s.nameNode(writeHook.key()))
		s.link(s.id, s.nameNode(writeStringHook.key()))
	}
	if logs {
		s.link(s.id, s.nameNode(enabledHook.key()))
		s.link(s.id, s.nameNode(handleHook.key()))
	}
	if inside&foreignHooks != 0 && c.style == printing {
		s.has(varies)
	}
	if inside&(ownHooks|interfaceHooks) != 0 {
		s.has(varies | writes | reflects)
		s.leadToHooks(s.id, c)
		if c.recovers {
			s.recovering[c] = true
		}
	}
}

func (s *scanner) call(call *ast.CallExpr) {
	s.called = call
	switch callee := s.info.Uses[nameOf(call.Fun)].(type) {
	case *types.TypeName:
	case *types.Builtin:
		s.builtin(callee.Name(), call)
	case *types.Func:
		if callee.Pkg() == s.pass.Pkg {
			return
		}
		known := s.foreign(callee)
		if known.Effect&labels != 0 {
			s.label = call.Args[0]
		}
		if known.Handoff.Codec == "" && known.Effect&anything != anything && slices.ContainsFunc(call.Args, s.isUnknownFunction) {
			s.has(anything)
		}
	default:
		if _, literal := ast.Unparen(call.Fun).(*ast.FuncLit); !literal && !s.info.Types[call.Fun].IsType() {
			s.nodes[s.id].indirect = true
			s.has(anything)
		}
	}
}

func (s *scanner) isUnknownFunction(arg ast.Expr) bool {
	_, literal := arg.(*ast.FuncLit)
	_, declared := s.info.Uses[nameOf(arg)].(*types.Func)
	typ := s.info.TypeOf(arg)
	return !literal && !declared && typ != nil && is[*types.Signature](typ)
}

func (s *scanner) builtin(name string, call *ast.CallExpr) {
	switch name {
	case "panic":
		s.has(exits)
	case "recover":
		s.nodes[s.id].recovers = true
		s.has(varies)
	case "append", "clear", "close", "copy", "delete":
		s.has(writes)
	case "len":
		if typ := s.info.TypeOf(call.Args[0]); is[*types.Chan](typ) || isTypeParam(typ) {
			s.has(varies)
		}
	}
}
