package typecheck

import (
	"errors"
	"go/types"
	"path/filepath"
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/load/builds"
	"github.com/unknot-dev/unknot/internal/source"
)

const importedPackages = `
-- go.mod --
module m

go 1.24
-- a/a.go --
package a

var Edited int
-- a/a_linux.go --
package a

var Port int
-- a/a_windows.go --
package a

var Port string
-- b/b.go --
package b

import "m/a"

var Port = a.Port
-- tagged/off.go --
//go:build !extra

package tagged

var Extra int
-- tagged/on.go --
//go:build extra

package tagged

var Extra string
-- above/above.go --
package above

import "m/tagged"

var Extra = tagged.Extra
-- c/c.go --
package c

// #include <absent.h>
import "C"

var Go, FromC = 1, C.absent
-- half/half.go --
package half

var Done int

var Undone Missing
-- user/user.go --
package user

import "m/half"

var Done = half.Done
`

func TestOutlines(t *testing.T) {
	dir := writeTree(t, importedPackages)
	edit := map[string]source.Content{filepath.Join(dir, "a", "a.go"): source.Text([]byte("package a\nvar Edited bool"))}
	p, err := load.Open(t.Context(), load.Options{Dir: dir, Files: source.Disk().With(edit), NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	linux := NewOutlines(t.Context(), p, builds.Build{OS: "linux", Arch: "amd64", Minor: p.Host().Minor, Tags: []string{"cgo"}}, dir)
	windows := NewOutlines(t.Context(), p, builds.Build{OS: "windows", Arch: "386", Minor: p.Host().Minor}, dir)
	for _, c := range []struct {
		outlines            *Outlines
		path, name          string
		wantType, wantError string
	}{
		{linux, "m/a", "Edited", "bool", ""},
		{linux, "m/b", "Port", "int", ""},
		{windows, "m/b", "Port", "string", ""},
		{linux, "m/c", "Go", "int", ""},
		{linux, "m/c", "FromC", "invalid type", ""},
		{linux, "m/user", "Done", "int", "half.go:5:12: undefined: Missing"},
	} {
		pkg, err := c.outlines.Import(c.path)
		if (err == nil) != (c.wantError == "") || err != nil && !strings.HasSuffix(err.Error(), c.wantError) {
			t.Fatalf("%s: error %v, want %q", c.path, err, c.wantError)
		}
		if got := types.TypeString(pkg.Scope().Lookup(c.name).Type(), nil); got != c.wantType {
			t.Errorf("%s.%s has type %s, want %s", c.path, c.name, got, c.wantType)
		}
	}

	a, _ := linux.Import("m/a")
	if b, _ := linux.Import("m/b"); b.Imports()[0] != a {
		t.Error("m/a was checked twice")
	}
	for _, path := range []string{"m/absent", "m/...", "std"} {
		if pkg, err := linux.Import(path); pkg != nil || err == nil {
			t.Errorf("%s: got %v, %v; want only an error", path, pkg, err)
		}
	}
}

func TestOutlinesWithTagsShareOnlyWhatTheTagsLeaveAlone(t *testing.T) {
	dir := writeTree(t, importedPackages)
	p, err := load.Open(t.Context(), load.Options{Dir: dir, Files: source.Disk(), NoCache: true})
	if err != nil {
		t.Fatal(err)
	}
	build := builds.Build{OS: "linux", Arch: "amd64", Minor: p.Host().Minor}
	plain := NewOutlines(t.Context(), p, build, dir)
	build.Tags = []string{"extra"}
	extra := plain.WithTags(build)
	for _, c := range []struct {
		path, name, wantType string
		wantShared           bool
	}{
		{"m/b", "Port", "int", true},
		{"m/tagged", "Extra", "string", false},
		{"m/above", "Extra", "string", false},
	} {
		without, errWithout := plain.Import(c.path)
		with, errWith := extra.Import(c.path)
		if err := errors.Join(errWithout, errWith); err != nil {
			t.Fatal(err)
		}
		if isShared := with == without; isShared != c.wantShared {
			t.Errorf("%s: shared is %t, want %t", c.path, isShared, c.wantShared)
		}
		if got := with.Scope().Lookup(c.name).Type().String(); got != c.wantType {
			t.Errorf("%s.%s has type %s, want %s", c.path, c.name, got, c.wantType)
		}
	}
}
