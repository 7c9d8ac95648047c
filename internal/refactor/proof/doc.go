// Package proof holds a plan against the project that it would make.
//
// A [State] is the project as some snapshot has it. [State.Apply] lays a plan's
// patch over that, reads the result like any other project, and compares the
// two. [State.Prove] does the dear part of that, once for all the steps of a
// plan. They know nothing of how the plan was made, so a planner's mistake
// ends as a refusal and not as a broken build.
//
// The code need not compile before, so each test asks only that nothing gets
// worse. They run from the cheapest to the dearest:
//
//   - state.go: only the project's own files are edited, and no cycle is new
//   - ignores.go: no ignore comment is left with nothing to silence
//   - boundaries.go: no import is new that internal or a go.mod forbids
//   - config.go: the config and the baseline follow, and no finding is new
//   - reach.go: which packages and builds the patch can affect
//   - types.go: in none of those is a type error new
package proof
