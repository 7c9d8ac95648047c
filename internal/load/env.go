package load

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"go/build"
	"go/version"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/load/builds"
)

// Env holds the go command's settings that decide what a build has.
type Env struct {
	GOOS, GOARCH, GOROOT, GOVERSION, GOFLAGS, GOEXPERIMENT, GO111MODULE string

	Cgo   string // CGO_ENABLED
	Level string // of the processor: GOAMD64, or its like for GOARCH

	gotoolchain, gopath, gomodcache string
}

func readEnv(ctx context.Context, dir string) (Env, error) {
	args := strings.Fields("env -json GOOS GOARCH GOROOT GOVERSION GOFLAGS GOEXPERIMENT GO111MODULE CGO_ENABLED")
	args = append(args, "GOTOOLCHAIN", "GOPATH", "GOMODCACHE")
	args = append(args, builds.LevelVariables()...)
	out, err := runGo(ctx, dir, nil, args...)
	if err != nil {
		// The project may ask for a toolchain that cannot be had, or have a
		// broken go.work. Neither stops the reading of headers.
		out, err = runGo(ctx, dir, []string{"GOTOOLCHAIN=local", "GOWORK=off"}, args...)
	}
	if err != nil {
		return Env{}, err
	}
	var values map[string]string
	if err := json.Unmarshal(out, &values); err != nil {
		return Env{}, fmt.Errorf("reading the output of go env: %w", err)
	}
	// What follows a comma, as in GOARM=7,softfloat, sets no tag.
	level, _, _ := strings.Cut(values[builds.LevelVariable(values["GOARCH"])], ",")
	return Env{
		GOOS: values["GOOS"], GOARCH: values["GOARCH"], GOROOT: values["GOROOT"], GOVERSION: values["GOVERSION"],
		GOFLAGS: values["GOFLAGS"], GOEXPERIMENT: values["GOEXPERIMENT"], GO111MODULE: values["GO111MODULE"],
		Cgo: values["CGO_ENABLED"], Level: level,
		gotoolchain: values["GOTOOLCHAIN"], gopath: values["GOPATH"], gomodcache: values["GOMODCACHE"],
	}, nil
}

// A goFlag is one word of GOFLAGS.
type goFlag struct{ name, value, written string }

func (e Env) flags() []goFlag {
	var flags []goFlag
	for rest := strings.TrimSpace(e.GOFLAGS); rest != ""; rest = strings.TrimSpace(rest) {
		quote := ""
		if rest[0] == '"' || rest[0] == '\'' {
			quote = rest[:1]
		}
		word, after, _ := strings.Cut(rest[len(quote):], cmp.Or(quote, " "))
		rest = after
		name, value, _ := strings.Cut(strings.TrimLeft(word, "-"), "=")
		flags = append(flags, goFlag{name, value, quote + word + quote})
	}
	return flags
}

// flag returns the value that GOFLAGS gives to a flag.
func (e Env) flag(name string) (value string, ok bool) {
	for _, f := range slices.Backward(e.flags()) {
		if f.name == name {
			return f.value, true
		}
	}
	return "", false
}

// experimentPrefix starts the tag of each experiment that is on.
const experimentPrefix = "goexperiment."

// hostBuild returns the build that the go command would choose. Tags, if
// there are any, replace those of GOFLAGS, as the -tags flag does. toolTags
// say which experiments are on by default.
func (e Env) hostBuild(tags, toolTags []string) builds.Build {
	b := builds.Build{
		OS: e.GOOS, Arch: e.GOARCH, Level: e.Level,
		Minor: minorVersion(e.GOVERSION), GOROOT: e.GOROOT, Tags: slices.Clone(tags),
	}
	if len(tags) == 0 {
		list, _ := e.flag("tags")
		b.Tags = strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
	}
	if e.Cgo == "1" {
		b.Tags = append(b.Tags, "cgo")
	}
	for _, mode := range []string{"race", "msan", "asan"} {
		if value, ok := e.flag(mode); ok && value != "false" {
			b.Tags = append(b.Tags, mode)
		}
	}
	b.Tags = append(b.Tags, slices.DeleteFunc(slices.Clone(toolTags), isNoExperiment)...)
	for name := range strings.SplitSeq(e.GOEXPERIMENT, ",") {
		if off, ok := strings.CutPrefix(name, "no"); ok {
			b.Tags = slices.DeleteFunc(b.Tags, func(tag string) bool { return tag == experimentPrefix+off })
		} else if name != "" {
			b.Tags = append(b.Tags, experimentPrefix+name)
		}
	}
	slices.Sort(b.Tags)
	b.Tags = slices.Compact(b.Tags)
	return b
}

func isNoExperiment(tag string) bool { return !strings.HasPrefix(tag, experimentPrefix) }

// minorVersion returns 26 for "go1.26.8", and for a version that it cannot
// read, that of the Go that built this program.
func minorVersion(v string) int {
	v, _, _ = strings.Cut(strings.TrimPrefix(v, "devel "), " ")
	if minor, err := strconv.Atoi(strings.TrimPrefix(version.Lang(v), "go1.")); err == nil {
		return minor
	}
	return len(build.Default.ReleaseTags)
}
