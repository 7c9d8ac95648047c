package endless

import (
	"go/constant"
	"go/token"
	"go/types"
)

// compare writes a comparison with == and < alone, so that a test and its
// opposite share a term. Floats keep their operator, because of NaN.
func (ts *terms) compare(op token.Token, x, y *term, typ types.Type) *term {
	ordered := isBasic(typ, types.IsInteger|types.IsString)
	switch {
	case op == token.NEQ:
		return ts.not(ts.binary(token.EQL, x, y, typ))
	case op == token.GTR:
		return ts.binary(token.LSS, y, x, typ)
	case op == token.GEQ && ordered:
		return ts.not(ts.binary(token.LSS, x, y, typ))
	case op == token.LEQ && ordered:
		return ts.not(ts.binary(token.LSS, y, x, typ))
	}
	return ts.binary(op, x, y, typ)
}

// binary applies op to two values of type typ.
func (ts *terms) binary(op token.Token, x, y *term, typ types.Type) *term {
	if x.kind == literal && y.kind == literal {
		if val := calculate(op, x.val, y.val, typ); val != nil {
			return ts.literal(val)
		}
	}
	if op == token.EQL {
		if folded := ts.equal(x, y, typ); folded != nil {
			return folded
		}
	}
	if (op == token.ADD || op == token.SUB) && y.kind == literal && isBasic(typ, types.IsInteger) {
		return ts.offset(x, constant.UnaryOp(op, y.val, 0), typ)
	}
	return ts.intern(term{kind: operation, n: int(op), args: []*term{x, y}, typ: typ})
}

// equal returns a simpler form of x == y, or nil.
func (ts *terms) equal(x, y *term, typ types.Type) *term {
	if x.kind == zero || x.kind == literal {
		x, y = y, x
	}
	if value, known := y.truth(); known {
		if value {
			return x
		}
		return ts.not(x)
	}
	if y.kind == zero && !is[*types.Struct](typ) && !is[*types.Array](typ) && !isTypeParam(typ) {
		return ts.isNil(x)
	}
	if x == y && (isBasic(typ, types.IsInteger|types.IsString|types.IsBoolean) || is[*types.Pointer](typ)) {
		return ts.bool(true)
	}
	return nil
}

// offset adds a constant to an integer, so that steps which cancel vanish.
func (ts *terms) offset(x *term, by constant.Value, typ types.Type) *term {
	if x.kind == operation && token.Token(x.n) == token.ADD && x.args[1].kind == literal {
		by = constant.BinaryOp(by, token.ADD, x.args[1].val)
		x = x.args[0]
	}
	if constant.Sign(by) == 0 {
		return x
	}
	return ts.intern(term{kind: operation, n: int(token.ADD), args: []*term{x, ts.literal(by)}, typ: typ})
}

// calculate returns x op y, or nil if that could differ from what the machine
// makes of it.
func calculate(op token.Token, x, y constant.Value, typ types.Type) constant.Value {
	numbers := isNumber(x) && isNumber(y)
	if !numbers && x.Kind() != y.Kind() {
		return nil
	}
	switch op {
	case token.EQL, token.LSS, token.LEQ, token.GEQ:
		return constant.MakeBool(constant.Compare(x, op, y))
	case token.QUO, token.REM:
		if !numbers || constant.Sign(y) == 0 {
			return nil
		}
		if op == token.QUO {
			op = token.QUO_ASSIGN // integer division
		}
	case token.ADD:
		if x.Kind() == constant.String && len(constant.StringVal(x))+len(constant.StringVal(y)) < 1000 {
			return constant.BinaryOp(x, op, y)
		}
	case token.SUB, token.MUL, token.AND, token.OR:
	default:
		return nil
	}
	if x.Kind() != constant.Int || y.Kind() != constant.Int || !isBasic(typ, types.IsInteger) {
		return nil
	}
	if result := constant.BinaryOp(x, op, y); fits(result, typ) {
		return result
	}
	return nil
}

func isNumber(val constant.Value) bool {
	return val.Kind() == constant.Int || val.Kind() == constant.Float
}

// fits reports whether the integer type typ holds val on every platform.
func fits(val constant.Value, typ types.Type) bool {
	basic, ok := typ.Underlying().(*types.Basic)
	n, exact := constant.Int64Val(val)
	if !ok || !exact || n < 0 && basic.Info()&types.IsUnsigned != 0 {
		return false
	}
	limit := int64(1) << 31
	switch basic.Kind() {
	case types.Int8, types.Uint8:
		limit = 1 << 7
	case types.Int16, types.Uint16:
		limit = 1 << 15
	}
	return -limit <= n && n < limit
}
