package builds

import (
	"cmp"
	"go/build/constraint"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A port is a pair that `go tool dist list` prints.
type port struct {
	os, arch string
	cgo      bool // cgo is supported
}

// knownPorts stand in where the Go tree does not tell. They also give the order
// in which ports are tried: the most used first, so that a cycle is shown in a
// build that its reader is likely to have. A trailing ! means no cgo.
const knownPorts = `
	linux/amd64 windows/amd64 darwin/amd64 linux/arm64 windows/arm64 darwin/arm64
	linux/386 windows/386 linux/arm
	freebsd/amd64 freebsd/arm64 freebsd/386 freebsd/arm
	linux/loong64 linux/mips linux/mips64 linux/mips64le linux/mipsle
	linux/ppc64 linux/ppc64le linux/riscv64 linux/s390x
	netbsd/amd64 netbsd/arm64 netbsd/386 netbsd/arm
	openbsd/amd64 openbsd/arm64 openbsd/386 openbsd/arm openbsd/ppc64! openbsd/riscv64
	js/wasm! wasip1/wasm! plan9/amd64! plan9/386! plan9/arm!
	dragonfly/amd64 solaris/amd64 illumos/amd64 aix/ppc64
	android/amd64 android/arm64 android/386 android/arm ios/amd64 ios/arm64`

var portsByRoot sync.Map // GOROOT -> []port

// portsOf returns the ports of a Go tree. It is first called when there may be
// a cycle, so a clean project does not pay for it.
func portsOf(goroot string) []port {
	if ports, ok := portsByRoot.Load(goroot); ok {
		return ports.([]port)
	}
	order := strings.Fields(knownPorts)
	ports := readPorts(goroot)
	if len(ports) == 0 {
		for _, pair := range order {
			pair, noCgo := strings.CutSuffix(pair, "!")
			os, arch, _ := strings.Cut(pair, "/")
			ports = append(ports, port{os, arch, !noCgo})
		}
	}
	rank := func(p port) uint { // an unknown port wraps round to the end
		return uint(slices.IndexFunc(order, func(pair string) bool { return strings.TrimSuffix(pair, "!") == p.os+"/"+p.arch }))
	}
	slices.SortStableFunc(ports, func(a, b port) int { return cmp.Compare(rank(a), rank(b)) })
	portsByRoot.Store(goroot, ports)
	return ports
}

// readPorts reads the table behind `go tool dist list` from its source. The go
// command would first have to compile that tool, which takes seconds.
func readPorts(goroot string) []port {
	src, err := os.ReadFile(filepath.Join(goroot, "src", "internal", "platform", "zosarch.go"))
	if err != nil || goroot == "" {
		return nil
	}
	var ports []port
	for _, row := range regexp.MustCompile(`\{"(\w+)", "(\w+)"\}: +\{(.*)\}`).FindAllStringSubmatch(string(src), -1) {
		if facts := row[3]; !strings.Contains(facts, "Broken") {
			ports = append(ports, port{row[1], row[2], strings.Contains(facts, "CgoSupported")})
		}
	}
	return ports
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
