package rules

func init() {
	register(Rule{
		ID:         "unbounded-recursion",
		Summary:    "A cycle of calls has no depth limit.",
		NeedsTypes: true,
		Doc: `Reports the cycles of calls that input could drive until the stack overflows.

    - recursion: bounded
      in: ./internal/parser

A cycle is bounded when every way round it passes a depth guard: a parameter or field that is
stepped and compared with a limit, directly or in a helper that returns an error or panics. The
rule takes out the guarded calls and reports the cycles that are left. A guard on each call of the
cut bounds them all. Decorators that the program stacks a fixed number of times need no guard.` + whichCallsCount,
		Project: findRecursion,
	})
}
