package untangle_test

import (
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/untangle"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient/testproject"
)

// file returns a package's only file. Its lines are separated by semicolons.
func file(dir, text string) string {
	name := dir[strings.LastIndex(dir, "/")+1:]
	return "-- " + dir + "/" + name + ".go --\npackage " + name + "\n\n" + strings.ReplaceAll(text, "; ", "\n") + "\n"
}

// large returns a function Run that is not worth moving.
func large(uses string) string {
	return "func Run() {; " + strings.Repeat("_ = "+uses+"; ", 100) + "}"
}

func TestBestCandidate(t *testing.T) {
	high := func(low, declarations string) string {
		return `import "m/` + low + `"; ` + declarations + "; " + large("low.Run")
	}
	for _, test := range []struct {
		name, archive, option string
		want                  string // the summary and the destination, or why there is no candidate
	}{
		{
			name: "what only the importer uses goes into it",
			archive: file("high", high("low", "func Clean() {}")) +
				file("low", `import "m/high"; `+large("high.Clean")),
			want: "move high.Clean to package low (m/low)",
		},
		{
			name: "what both use gets a package, beside the importer",
			archive: file("app/high", high("lib/low", "type RetryPolicy int; var Policy RetryPolicy")) +
				file("lib/low", `import "m/app/high"; `+large("high.RetryPolicy(0)")),
			want: "move high.RetryPolicy to the new package retrypolicy (m/lib/retrypolicy)",
		},
		{
			name: "what is internal stays so, and a vague name is qualified",
			archive: file("internal/high", high("low", "type Options int; var Defaults Options")) +
				file("low", `import "m/internal/high"; `+large("high.Options(0)")),
			want: "move high.Options to the new package highoptions (m/internal/highoptions)",
		},
		{
			name: "a name that a variable would hide is passed over",
			archive: file("high", high("low", "type Color int; func Paint(color Color) Color { return Color(color) }")) +
				file("low", `import "m/high"; `+large("high.Color(0)")),
			want: "move high.Color to the new package highcolor (m/highcolor)",
		},
		{
			name: "the user names the package", option: "tidy",
			archive: file("high", high("low", "func Clean() {}")) +
				file("low", `import "m/high"; `+large("high.Clean")),
			want: "move high.Clean to the new package tidy (m/tidy)",
		},
		{
			name: "a small user goes up",
			archive: file("high", high("low", "")) +
				file("low", `import "m/high"; func Start() { high.Run() }; `+large("0")),
			want: "move low.Start to package high (m/high)",
		},
		{
			name: "the one import that closes many cycles goes",
			archive: file("high", `import "m/left"; import "m/right"; const Limit = 1; var _, _ = left.A, right.B`) +
				file("left", `import "m/low"; var A = low.Run`) + file("right", `import "m/low"; var B = low.Run`) +
				file("low", `import "m/high"; `+large("high.Limit")),
			want: "move high.Limit to package low (m/low)",
		},
		{
			name:    "an unused import goes",
			archive: file("high", high("low", "")) + file("low", `import "m/high"; func Run() {}`),
			want:    "remove the import of high from low, which needs none (m/low)",
		},
		{
			name:    "imports for effect stay",
			archive: file("a", `import _ "m/b"`) + file("b", `import _ "m/a"`),
			want:    "a -> b: a/a.go imports it for its effect; b -> a: b/b.go imports it for its effect",
		},
		{
			name:    "variables that start as each other",
			archive: file("a", `import "m/b"; var A int = b.B`) + file("b", `import "m/a"; var B int = a.A`),
			want:    "a/a.go:4: initialization cycle for A; no move can end that, since it would not compile even in one package",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			project := testproject.Open(t, test.archive)
			checker := lenient.NewChecker(t.Context(), project)
			candidates, whyNot := propose(t, untangle.Request{Checker: checker, Project: project, Options: refactor.Options{Name: test.option}})
			plan := firstPlan(t, candidates, &whyNot)
			got := strings.Join(whyNot, "; ")
			if plan != nil {
				got = plan.Steps[0].Summary + " (" + plan.Steps[0].To + ")"
			}
			if got != test.want {
				t.Errorf("got  %s\nwant %s", got, test.want)
			}
		})
	}
}
