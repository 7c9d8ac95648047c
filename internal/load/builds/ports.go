package builds

import (
	"go/build/constraint"
	"slices"
	"strings"
)

// A port is a pair that `go tool dist list` prints.
type port struct {
	os, arch string
	cgo      bool // cgo is supported
}

// ports lists every port, the most used first, so that a cycle is shown in a
// build that its reader is likely to have. A test holds it against the Go tree.
var ports = parsePorts(`
	linux/amd64 windows/amd64 darwin/amd64 linux/arm64 windows/arm64 darwin/arm64
	linux/386 windows/386 linux/arm
	freebsd/amd64 freebsd/arm64 freebsd/386 freebsd/arm
	linux/loong64 linux/mips linux/mips64 linux/mips64le linux/mipsle
	linux/ppc64! linux/ppc64le linux/riscv64 linux/s390x
	netbsd/amd64 netbsd/arm64 netbsd/386 netbsd/arm
	openbsd/amd64 openbsd/arm64 openbsd/386 openbsd/arm openbsd/ppc64! openbsd/riscv64
	js/wasm! wasip1/wasm! plan9/amd64! plan9/386! plan9/arm!
	dragonfly/amd64 solaris/amd64 illumos/amd64 aix/ppc64
	android/amd64 android/arm64 android/386 android/arm ios/amd64 ios/arm64`)

// parsePorts reads os/arch pairs; a trailing ! means no cgo.
func parsePorts(list string) []port {
	var all []port
	for pair := range strings.FieldsSeq(list) {
		pair, noCgo := strings.CutSuffix(pair, "!")
		os, arch, _ := strings.Cut(pair, "/")
		all = append(all, port{os, arch, !noCgo})
	}
	return all
}

// The names that Go reserves, whether or not a port has them.
var (
	unixOS  = strings.Fields("aix android darwin dragonfly freebsd hurd illumos ios linux netbsd openbsd solaris")
	knownOS = slices.Concat(unixOS, strings.Fields("js nacl plan9 wasip1 windows zos"))

	knownArch = strings.Fields(`386 amd64 amd64p32 arm armbe arm64 arm64be loong64 mips mipsle mips64 mips64le
		mips64p32 mips64p32le ppc ppc64 ppc64le riscv riscv64 s390 s390x sparc sparc64 wasm`)

	// parentOS gives the system whose files another one also builds.
	parentOS = map[string]string{"android": "linux", "illumos": "solaris", "ios": "darwin"}
)

// FromFileName returns the constraint that a name such as x_linux_arm.go
// puts on its file, or nil.
func FromFileName(name string) constraint.Expr {
	stem, _, _ := strings.Cut(name, ".")
	rest, last, ok := cutLastWord(strings.TrimSuffix(stem, "_test"))
	switch {
	case !ok:
		return nil
	case slices.Contains(knownOS, last):
		return &constraint.TagExpr{Tag: last}
	case !slices.Contains(knownArch, last):
		return nil
	}
	arch := &constraint.TagExpr{Tag: last}
	if _, os, ok := cutLastWord(rest); ok && slices.Contains(knownOS, os) {
		return And(&constraint.TagExpr{Tag: os}, arch)
	}
	return arch
}

func cutLastWord(s string) (rest, last string, ok bool) {
	i := strings.LastIndexByte(s, '_')
	if i < 0 {
		return "", "", false
	}
	return s[:i], s[i+1:], true
}
