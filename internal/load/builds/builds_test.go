package builds

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/build"
	"go/build/constraint"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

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

func TestPortsAreThoseOfTheGoTree(t *testing.T) {
	goroot := t.TempDir()
	table := fstest.MapFS{"src/internal/platform/zosarch.go": {Data: []byte(`package platform
var distInfo = map[OSArch]osArchInfo{
	{"aix", "ppc64"}:     {},
	{"hurd", "amd64"}:    {CgoSupported: true},
	{"linux", "amd64"}:   {CgoSupported: true, FirstClass: true},
	{"linux", "sparc64"}: {CgoSupported: true, Broken: true},
}`)}}
	if err := os.CopyFS(goroot, table); err != nil {
		t.Fatal(err)
	}
	want := []port{{"linux", "amd64", true}, {"aix", "ppc64", false}, {"hurd", "amd64", true}}
	if got := portsOf(goroot); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	installed := readPorts(build.Default.GOROOT)
	if !slices.Contains(installed, port{"js", "wasm", false}) || !slices.Contains(installed, port{"linux", "amd64", true}) {
		t.Errorf("the installed Go tree has %v", installed)
	}
	for _, p := range installed {
		if !slices.Contains(knownOS, p.os) || !slices.Contains(knownArch, p.arch) {
			t.Errorf("%v is not among the names that Go reserves", p)
		}
	}
}

func TestLevelsAgreeWithTheGoCommand(t *testing.T) {
	samples := map[string][]string{"arm64": {"v8.0", "v8.7", "v9.1", "v9.5"}, "amd64": {"v3"}, "ppc64le": {"power9"}}
	for arch, p := range processors {
		levels := append(samples[arch], "")
		for _, level := range levels {
			b := Build{OS: "linux", Arch: arch, Level: level}
			cmd := exec.Command("go", "list", "-e", "-f", `{{join context.ToolTags " "}}`, "unsafe")
			cmd.Env = append(cmd.Environ(), "GO111MODULE=off", "GOOS=linux", "GOARCH="+arch, cmp.Or(p.variable, "GOWASM")+"="+b.level())
			out, err := cmd.Output()
			if err != nil {
				t.Fatal(arch, level, err)
			}
			want := slices.DeleteFunc(strings.Fields(string(out)), func(tag string) bool { return !strings.HasPrefix(tag, arch+".") })
			for _, name := range slices.Concat(slices.Collect(maps.Values(p.turnsOn))...) {
				if tag := arch + "." + name; b.Holds(parse(t, tag)) != slices.Contains(want, tag) {
					t.Errorf("%s at %q disagrees on %s; the go command has %v", arch, level, tag, want)
				}
			}
			if !b.Holds(parse(t, strings.Join(want, " && "))) {
				t.Errorf("%s at %q lacks one of %v", arch, level, want)
			}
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
	tags := []string{"a", "b", "c", "a", "b", "cgo", "linux", "windows", "unix", "arm64", "js", "zos", "ignore", "amd64.v2", "amd64.v3"}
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

// everyBuild returns the builds that the tags of randomConstraint tell apart.
func everyBuild() []Build {
	var every []Build
	for subset := range 16 {
		b := Build{OS: "linux", Arch: "amd64", Minor: linux.Minor}
		for bit, tag := range []string{"a", "b", "c", "cgo"} {
			b = b.with(tag, subset>>bit&1 == 1)
		}
		for _, moved := range b.onEveryPort() {
			switch {
			case !slices.Contains([]string{"linux", "windows", "darwin", "js", "plan9"}, moved.OS):
			case moved.Arch == "amd64":
				every = append(every, moved.atEveryLevel()[:3]...)
			case slices.Contains([]string{"arm64", "386", "wasm"}, moved.Arch):
				every = append(every, moved)
			}
		}
	}
	return every
}

func TestCoverAgreesWithTryingEveryBuild(t *testing.T) {
	every := everyBuild()
	r := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		constraints := make([]constraint.Expr, 1+r.IntN(6))
		for i := range constraints {
			constraints[i] = parse(t, randomConstraint(r, 2))
		}
		cover, unheld := Cover(linux, constraints)
		for i, x := range constraints {
			holds := func(b Build) bool { return b.Holds(x) }
			want := slices.ContainsFunc(every, holds)
			if slices.ContainsFunc(cover, holds) != want || slices.Contains(unheld, i) == want {
				t.Fatalf("%v: cover %+v, unheld %v; some build holds %v: %v", constraints, cover, unheld, x, want)
			}
		}
	}
}

func TestOnCyclesAgreesWithTryingEveryBuild(t *testing.T) {
	every := everyBuild()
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
		{Build{OS: "linux", Arch: "amd64", Level: "v4", Tags: []string{"cgo"}}, "amd64", ""},
		{Build{OS: "linux", Arch: "arm", Level: "5", Tags: []string{"cgo"}}, "!arm.6", "GOARCH=arm GOARM=5"},
		{Build{OS: "js", lacksCgo: true, Arch: "wasm", Tags: []string{"a"}}, "js", "GOOS=js GOARCH=wasm"},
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
