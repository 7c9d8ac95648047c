package builds

import "go/build/constraint"

// And returns the constraint that holds where both do.
func And(x, y constraint.Expr) constraint.Expr {
	switch {
	case x == nil:
		return y
	case y == nil:
		return x
	}
	return &constraint.AndExpr{X: x, Y: y}
}

// Not returns the constraint that holds where x, which is not nil, does not.
func Not(x constraint.Expr) constraint.Expr {
	if not, ok := x.(*constraint.NotExpr); ok {
		return not.X // the syntax has no "!!"
	}
	return &constraint.NotExpr{X: x}
}

// Ignored reports whether only the tag "ignore" can bring in a file with the
// given constraint.
func Ignored(x constraint.Expr) bool { return Needs(x, "ignore") }

// Needs reports whether a constraint cannot hold without a tag.
func Needs(x constraint.Expr, tag string) bool {
	_, possible := assume(x, setting(tag, false))
	return !possible
}

// assume puts the known tags' values into x. It returns what is left to
// decide, nil if x now holds, and whether x can still hold.
func assume(x constraint.Expr, value func(tag string) (on, known bool)) (rest constraint.Expr, possible bool) {
	switch x := x.(type) {
	case *constraint.TagExpr:
		if on, known := value(canonical(x.Tag)); known {
			return nil, on
		}
	case *constraint.NotExpr:
		rest, possible := assume(x.X, value)
		if rest == nil {
			return nil, !possible
		}
		return &constraint.NotExpr{X: rest}, true
	case *constraint.AndExpr:
		left, leftPossible := assume(x.X, value)
		right, rightPossible := assume(x.Y, value)
		if !leftPossible || !rightPossible {
			return nil, false
		}
		return And(left, right), true
	case *constraint.OrExpr:
		left, leftPossible := assume(x.X, value)
		right, rightPossible := assume(x.Y, value)
		switch {
		case !leftPossible:
			return right, rightPossible
		case !rightPossible:
			return left, true
		case left == nil || right == nil:
			return nil, true
		}
		return &constraint.OrExpr{X: left, Y: right}, true
	}
	return x, true
}

// eachTag visits every tag of x with the value that helps x to be wanted.
func eachTag(x constraint.Expr, wanted bool, visit func(tag string, on bool)) {
	switch x := x.(type) {
	case *constraint.TagExpr:
		visit(canonical(x.Tag), wanted)
	case *constraint.NotExpr:
		eachTag(x.X, !wanted, visit)
	case *constraint.AndExpr:
		eachTag(x.X, wanted, visit)
		eachTag(x.Y, wanted, visit)
	case *constraint.OrExpr:
		eachTag(x.X, wanted, visit)
		eachTag(x.Y, wanted, visit)
	}
}
