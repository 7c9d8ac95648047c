package folders

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/typecheck/lenient/testproject"
	"github.com/unknot-dev/unknot/scc"
)

// A layout is packages that import only earlier ones, each in some folder.
type layout struct {
	folders []int
	imports [][2]int
}

func drawLayout(t *rapid.T) layout {
	l := layout{folders: rapid.SliceOfN(rapid.IntRange(0, 2), 3, 6).Draw(t, "folders")}
	for from := range l.folders {
		for to := range from {
			if rapid.Bool().Draw(t, "imports") {
				l.imports = append(l.imports, [2]int{from, to})
			}
		}
	}
	return l
}

func (l layout) archive() string {
	var text strings.Builder
	for pkg, folder := range l.folders {
		fmt.Fprintf(&text, "-- f%d/p%d/p.go --\npackage p%[2]d\n", folder, pkg)
		for _, i := range l.imports {
			if i[0] == pkg {
				fmt.Fprintf(&text, "import _ \"m/f%d/p%d\"\n", l.folders[i[1]], i[1])
			}
		}
	}
	return text.String()
}

// fewestMoves tries every folder, and one of its own, for every package from next on.
func (l layout) fewestMoves(next int) int {
	if next == len(l.folders) {
		var arcs []scc.Arc
		for _, i := range l.imports {
			arcs = append(arcs, scc.Arc{From: int32(l.folders[i[0]]), To: int32(l.folders[i[1]])})
		}
		if n := 3 + len(l.folders); scc.New(n, arcs).Strong(scc.Tarjan).Count < n {
			return math.MaxInt32
		}
		return 0
	}
	fewest := l.fewestMoves(next + 1)
	for _, folder := range []int{0, 1, 2, 3 + next} {
		if folder != l.folders[next] && fewest > 1 {
			moved := layout{slices.Clone(l.folders), l.imports}
			moved.folders[next] = folder
			fewest = min(fewest, 1+moved.fewestMoves(next+1))
		}
	}
	return fewest
}

func TestFewestPackagesMove(t *testing.T) {
	everything := Scope{Has: func(*load.Package) bool { return true }}
	rapid.Check(t, func(r *rapid.T) {
		l := drawLayout(r)
		want := l.fewestMoves(0)
		if want == 0 {
			r.Skip()
		}
		project := testproject.Open(t, l.archive())
		plan, err := Tangles(project, everything)[0].Ways(refactor.Options{}).Moves[0].Build(t.Context())
		if err != nil {
			r.Fatal(err)
		}
		moved := 0
		for _, step := range plan.Steps {
			moved += len(step.Names)
		}
		opts := project.Options()
		opts.Files = plan.Patch.Files()
		after, err := load.Open(t.Context(), opts)
		if err != nil {
			r.Fatal(err)
		}
		if left := Tangles(after, everything); len(left) > 0 || moved != want {
			r.Fatalf("%v moves %d packages and leaves %d tangles; %d would do", plan.Steps, moved, len(left), want)
		}
	})
}
