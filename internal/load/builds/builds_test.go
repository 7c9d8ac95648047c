package builds

import (
	"encoding/json"
	"fmt"
	"go/build"
	"go/build/constraint"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/scc"
)

var linux = Build{OS: "linux", Arch: "amd64", Minor: len(build.Default.ReleaseTags), Tags: []string{"cgo"}}

func parse(t *testing.T, expr string) constraint.Expr {
	t.Helper()
	if expr == "" {
		return nil
	}
	x, err := constraint.Parse("//go:build " + expr)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// The table behind `go tool dist list` is read from its source, since the tool
// itself would first have to be compiled.
func TestPortsAreThoseOfTheGoTree(t *testing.T) {
	src, err := os.ReadFile(filepath.Join(build.Default.GOROOT, "src", "internal", "platform", "zosarch.go"))
	if err != nil {
		t.Fatal(err)
	}
	var want []port
	for _, m := range regexp.MustCompile(`\{"(\w+)", "(\w+)"\}: +\{(.*)\}`).FindAllStringSubmatch(string(src), -1) {
		if !strings.Contains(m[3], "Broken") {
			want = append(want, port{m[1], m[2], strings.Contains(m[3], "CgoSupported")})
		}
	}
	for _, p := range slices.Concat(want, ports) {
		if slices.Contains(want, p) != slices.Contains(ports, p) {
			t.Errorf("%+v: in the Go tree %v, in the table %v", p, slices.Contains(want, p), slices.Contains(ports, p))
		}
	}
}

func TestHoldsAgreesWithGoBuild(t *testing.T) {
	words := slices.Concat(knownOS, knownArch)
	names := []string{"linux.go", "x_test.go", "x_linux_test.go", "x_unix.go", "x_arm_linux.go", "x_linux_arm.go", "linux_arm.go", "x_js.pb.go", "x.pb_js.go", "x_test_js.go"}
	for _, word := range words {
		names = append(names, "x_"+word+".go")
	}
	for _, b := range linux.onEveryPort() {
		ctx := build.Context{GOOS: b.OS, GOARCH: b.Arch, Compiler: "gc", CgoEnabled: len(b.Tags) > 0, ReleaseTags: build.Default.ReleaseTags}
		goHas := func(name, src string) bool {
			ctx.OpenFile = func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(src + "package x")), nil }
			match, err := ctx.MatchFile("", name)
			return match && err == nil
		}
		for _, name := range names {
			if got := b.Holds(FromFileName(name)); got != goHas(name, "") {
				t.Errorf("%s/%s holds %s: %v", b.OS, b.Arch, name, got)
			}
		}
		for _, tag := range append(words, "unix", "cgo", "gc", "gccgo", "go1.1", "go1.21", "go1.999", "ignore", "custom") {
			if got := b.Holds(parse(t, tag)); got != goHas("x.go", "//go:build "+tag+"\n") {
				t.Errorf("%s/%s has %s: %v", b.OS, b.Arch, tag, got)
			}
		}
	}
}

func randomConstraint(r *rand.Rand, depth int) string {
	tags := []string{"a", "b", "c", "a", "b", "cgo", "linux", "windows", "unix", "arm64", "js", "zos", "ignore"}
	switch n := r.IntN(5); {
	case depth > 0 && n == 0:
		return "(" + randomConstraint(r, depth-1) + " && " + randomConstraint(r, depth-1) + ")"
	case depth > 0 && n == 1:
		return "!(" + randomConstraint(r, depth-1) + " || " + randomConstraint(r, depth-1) + ")"
	case n == 2:
		return "!" + tags[r.IntN(len(tags))]
	}
	return tags[r.IntN(len(tags))]
}

func onCycleIn(b Build, arcs []Arc, which int) bool {
	reached := map[int32]bool{arcs[which].To: b.Holds(arcs[which].When)}
	for range arcs {
		for _, a := range arcs {
			reached[a.To] = reached[a.To] || reached[a.From] && b.Holds(a.When)
		}
	}
	return reached[arcs[which].From]
}

func TestOnCyclesAgreesWithTryingEveryBuild(t *testing.T) {
	var every []Build
	for subset := range 16 {
		b := Build{OS: "linux", Arch: "amd64", Minor: linux.Minor}
		for bit, tag := range []string{"a", "b", "c", "cgo"} {
			b = b.with(tag, subset>>bit&1 == 1)
		}
		for _, moved := range b.onEveryPort() {
			// The other ports cannot be told from these by the tags in use.
			if slices.Contains([]string{"linux", "windows", "darwin", "js", "plan9"}, moved.OS) && slices.Contains([]string{"amd64", "arm64", "wasm"}, moved.Arch) {
				every = append(every, moved)
			}
		}
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		arcs := make([]Arc, 2+r.IntN(7))
		for i := range arcs {
			arcs[i] = Arc{Arc: scc.Arc{From: r.Int32N(4), To: r.Int32N(4)}, Asked: r.IntN(5) > 0}
			if r.IntN(4) > 0 {
				arcs[i].When = parse(t, randomConstraint(r, 2))
			}
		}
		for i, v := range OnCycles(linux, arcs) {
			want := arcs[i].Asked && slices.ContainsFunc(every, func(b Build) bool { return onCycleIn(b, arcs, i) })
			found := v.Build != nil
			if found != want || v.Unproven || found && !onCycleIn(*v.Build, arcs, i) ||
				found && onCycleIn(linux, arcs, i) && v.Build.Describe(linux) != "" {
				shown, _ := json.Marshal(arcs)
				t.Fatalf("arc %d of %s: verdict %+v, want a cycle: %v", i, shown, v.Build, want)
			}
		}
	}
}

// contestedRing needs each tag on or off, and the last both.
func contestedRing(t *testing.T, tags int32) []Arc {
	var arcs []Arc
	add := func(from, to int32, when string) {
		arcs = append(arcs, Arc{scc.Arc{From: from, To: to}, parse(t, when), true})
	}
	for i := range tags {
		add(i, i+1, fmt.Sprintf("t%d", i))
		add(i, i+1, fmt.Sprintf("!t%d", i))
	}
	add(tags, tags+1, "z")
	add(tags+1, 0, "!z")
	return arcs
}

func TestManyTagsNeedNotBeTriedTogether(t *testing.T) {
	for i, v := range OnCycles(linux, contestedRing(t, 40)) {
		if v.Build != nil {
			t.Fatalf("arc %d: %+v, want no cycle", i, v)
		}
	}
}

func TestPastTheLimitACycleIsUnproven(t *testing.T) {
	for i, v := range onCycles(linux, contestedRing(t, 40), 100) {
		if v.Build == nil || !v.Unproven {
			t.Fatalf("arc %d: %+v, want an unproven cycle", i, v)
		}
	}
}

func TestDescribeTheSimplestBuild(t *testing.T) {
	for _, c := range []struct {
		build      Build
		needs, say string
	}{
		{Build{OS: "linux", Arch: "amd64", Tags: []string{"a", "b"}}, "", ""},
		{Build{OS: "linux", Arch: "amd64", Tags: []string{"a", "b", "c"}}, "c && a", "-tags=a,c"},
		{Build{OS: "linux", Arch: "amd64"}, "!cgo", "CGO_ENABLED=0"},
		{Build{OS: "js", Arch: "wasm", Tags: []string{"a"}}, "js", "GOOS=js GOARCH=wasm"},
	} {
		if got := c.build.Simplify(linux, []constraint.Expr{parse(t, c.needs)}).Describe(linux); got != c.say {
			t.Errorf("%+v needing %q: %q, want %q", c.build, c.needs, got, c.say)
		}
	}
}

func TestIgnored(t *testing.T) {
	for expr, want := range map[string]bool{"": false, "ignore": true, "ignore && linux": true, "ignore || tools": false, "!ignore": false, "zos": false} {
		if got := Ignored(parse(t, expr)); got != want {
			t.Errorf("Ignored(%q) = %v", expr, got)
		}
	}
}
