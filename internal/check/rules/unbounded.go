package rules

func init() {
	register(Rule{
		ID:         "unbounded-recursion",
		Summary:    "A cycle of calls has no guard.",
		NeedsTypes: true,
		Doc: `Reports the cycles of calls that input could drive until the stack overflows.

    - recursion: bounded
      in: ./internal/parser

A cycle is bounded when every way round it passes a depth guard: a parameter or field that is
stepped and compared with a limit, directly or in a helper that returns an error or panics. The
rule takes out the guarded calls, reports the cycles that are left, and names the fewest functions
that need a guard. Decorators that the program stacks a fixed number of times need none.

    - recursion: guarded
      in: ./internal/schema

This also takes a visited set for a guard: the node is looked up, the walk stops if it is there,
and it is marked before the descent. A set ends a cycle in the data. It does not limit depth.` + whichCallsCount,
		Project: findRecursion,
	})
}
