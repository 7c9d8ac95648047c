// Package endless finds calls that, once reached, never come back. It stays
// silent unless it has a proof.
//
// # The method, on one example
//
//	func (n *node) walk(depth int) {
//		if len(n.children) == 0 {
//			return
//		}
//		n.walk(depth + 1) // a child was meant
//	}
//
// 1. Sketch. One look at the syntax gives a rough call graph of the package,
// with too many arcs rather than too few. It shows that walk may lead to walk.
// Most packages have no such cycle, and the work ends here.
//
// 2. Build. SSA is made for the functions on a cycle, and for their helpers.
//
// 3. Trace. Walk, the root, is run once on symbolic arguments. Each value is a
// term, written in the state on entry: the condition is "the length of what
// n.children held on entry is 0". A path either comes to a site, which is a
// call that closes the cycle, or it escapes: it returns, exits, or does
// something unknown. The trace is a graph of points:
//
//	entry -> len(n.children) == 0 -> yes -> escape
//	                              -> no  -> site: walk(n, depth+1)
//
// 4. Prove. If no path escaped, in any function of the cycle, the cycle would
// be proven already. Here one does, so the next round is worked out: put the
// site's arguments for the parameters, and the memory at the site for that on
// entry. The condition becomes the very same term, as neither n nor n.children
// has changed. It was false on the way to the site, so it is false again, and
// the next round comes to the site too. By induction every round does. Had the
// call been n.children[0].walk, the term would be another, either way could be
// taken, and nothing would be proven.
//
// 5. Witness. The proof holds once the site is reached. Where the conditions on
// the way lie in several functions they may exclude each other, so values are
// sought that pass them all.
//
// # Calls that are not followed
//
// Of such a call only its effect is known: whether it may give another result
// each time, write memory, or never return. Effects come from the sketch for
// this package, from facts for the project's other packages, and from a table
// for libraries. Whatever is in none of these may do anything.
//
// A codec is a library that walks a value by reflection and calls the methods,
// or hooks, that it finds: fmt calls String, and encoding/json calls
// MarshalJSON. A handoff says which operand of a function goes to which codec.
// The tracer walks the operand as the codec would, and a hook may be a site.
//
// All work on a root is paid for in fuel, which keeps the analysis linear in
// the size of the package. Without fuel nothing is proven.
//
// # Files
//
//	sketch     scan.go and scan_calls.go read the syntax; sketch.go spreads
//	           effects and finds cycles
//	build      program.go; blocks.go orders the blocks of a function
//	trace      trace.go holds points and sites; flow.go runs blocks, loops and
//	           defers; instruction.go runs one instruction; call.go follows a
//	           call, and opaque.go makes one that is not followed
//	values     term.go and arithmetic.go; memory.go for loads and stores;
//	           variable.go and facade.go for variables that always hold one function
//	libraries  table_*.go hold what is known of them, as data; table.go looks it up
//	codecs     codec.go starts a walk, and codec_*.go go on by its style
//	facts      facts.go sums up a function for other packages
//	prove      proof.go has both proofs; round.go works out the next round
//	witness    witness.go
//	report     finding.go words the finding; fix.go suggests the edit
package endless
