// Package visited finds the calls of a cycle that pass a visited set.
//
//	func visit(n *node, seen map[*node]bool) {
//		seen[n] = true
//		for _, k := range n.kids {
//			if !seen[k] {
//				visit(k, seen)
//			}
//		}
//	}
//
// The walk ends because each round turns one place in memory from "not seen" to
// "seen", nothing turns it back, and no new such places are made. That holds
// for a map, a slice, a set type and a flag on the node alike.
//
// # Terms
//
//   - A term names a value by how it is computed, so that two reads of n.id are
//     equal, and so that a callee's n can be replaced by its caller's k.
//   - A cell is a term for a place: seen[k], n.flag, or "path has k".
//   - A lookup is what a condition has shown of a cell: here, seen[k] == false.
//   - A mark is a write that has been made on every path: seen[n] = true.
//   - A flip is a lookup that a later mark contradicts.
//   - A call renews a flip if it hands on a set or a node that it has just
//     made, or if a write before it takes a mark back.
//
// At the call above, the lookup is of seen[k] and the mark of seen[n], which is
// no flip. But the callee marks its n before any call, and that n is this k. So
// the call has a flip. Traced back, the set is a parameter to which every call
// of the cycle passes the same parameter, so none renews it.
//
// A helper is a function near the cycle that is not part of it. Its lookups and
// marks are summed up in terms of its parameters, for each outcome.
//
// # Files
//
//   - term.go defines terms, value.go finds that of a value, and local.go those
//     of local variables. same.go tells when two values are one set.
//   - state.go holds the lookups and marks at one point of a function.
//   - flow.go carries them through the function and its helpers.
//   - condition.go reads lookups from conditions, search.go from loops, and
//     library.go from the names of functions that have no body here.
//   - visited.go finds the flips of each call, and renew.go what renews them.
package visited
