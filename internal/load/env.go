package load

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/build"
	"go/version"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/unknot-dev/unknot/internal/load/builds"
)

// Env holds the go command's settings that decide what a build has.
type Env struct {
	GOOS, GOARCH, GOROOT, GOVERSION, GOFLAGS, GOEXPERIMENT, GO111MODULE string

	Cgo string `json:"CGO_ENABLED"`
}

// Go runs the go command in dir and returns its standard output. extraEnv
// adds to the environment.
func Go(ctx context.Context, dir string, extraEnv []string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), extraEnv...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case err == nil:
		return out, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("the go command is not on PATH; unknot needs it to learn the build settings")
	case stderr.Len() > 0:
		return nil, errors.New(strings.TrimSpace(stderr.String()))
	}
	return nil, fmt.Errorf("go %s: %w", args[0], err)
}

func readEnv(ctx context.Context, dir string) (Env, error) {
	args := strings.Fields("env -json GOOS GOARCH GOROOT GOVERSION GOFLAGS GOEXPERIMENT GO111MODULE CGO_ENABLED")
	out, err := Go(ctx, dir, nil, args...)
	if err != nil {
		// The project may ask for a toolchain that cannot be had, or have a
		// broken go.work. Neither stops the reading of headers.
		out, err = Go(ctx, dir, []string{"GOTOOLCHAIN=local", "GOWORK=off"}, args...)
	}
	if err != nil {
		return Env{}, err
	}
	var env Env
	if err := json.Unmarshal(out, &env); err != nil {
		return Env{}, fmt.Errorf("reading the output of go env: %w", err)
	}
	if _, ok := env.flag("overlay"); ok {
		return Env{}, errors.New("GOFLAGS has -overlay, but unknot reads the files on disk; remove the flag")
	}
	return env, nil
}

// flag returns the value that GOFLAGS gives to a flag.
func (e Env) flag(name string) (value string, ok bool) {
	for rest := strings.TrimSpace(e.GOFLAGS); rest != ""; rest = strings.TrimSpace(rest) {
		end := " "
		if rest[0] == '"' || rest[0] == '\'' {
			end, rest = rest[:1], rest[1:]
		}
		var word string
		word, rest, _ = strings.Cut(rest, end)
		if n, v, _ := strings.Cut(strings.TrimLeft(word, "-"), "="); n == name {
			value, ok = v, true
		}
	}
	return value, ok
}

// hostBuild returns the build that the go command would choose. Tags, if
// there are any, replace those of GOFLAGS, as the -tags flag does.
func (e Env) hostBuild(tags []string) builds.Build {
	b := builds.Build{OS: e.GOOS, Arch: e.GOARCH, Minor: minorVersion(e.GOVERSION), Tags: slices.Clone(tags)}
	if list, _ := e.flag("tags"); len(tags) == 0 {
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
	b.Tags = append(b.Tags, build.Default.ToolTags...)
	for name := range strings.SplitSeq(e.GOEXPERIMENT, ",") {
		if off, ok := strings.CutPrefix(name, "no"); ok {
			b.Tags = slices.DeleteFunc(b.Tags, func(tag string) bool { return tag == "goexperiment."+off })
		} else if name != "" {
			b.Tags = append(b.Tags, "goexperiment."+name)
		}
	}
	slices.Sort(b.Tags)
	b.Tags = slices.Compact(b.Tags)
	return b
}

// minorVersion returns 26 for "go1.26.8", and for a version that it cannot
// read, that of the Go that built this program.
func minorVersion(v string) int {
	v, _, _ = strings.Cut(strings.TrimPrefix(v, "devel "), " ")
	if minor, err := strconv.Atoi(strings.TrimPrefix(version.Lang(v), "go1.")); err == nil {
		return minor
	}
	return len(build.Default.ReleaseTags)
}

// hasDriver reports whether go/packages would ask another build system.
func hasDriver() bool {
	if driver := os.Getenv("GOPACKAGESDRIVER"); driver != "" {
		return driver != "off"
	}
	_, err := exec.LookPath("gopackagesdriver")
	return err == nil
}
