package load

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// foldsCase is set where paths that differ only in letter case are the same.
var foldsCase = runtime.GOOS == "windows"

// PathKey returns one string for all the ways to spell a clean path. Use it to
// compare paths that come from different places.
func PathKey(name string) string {
	if foldsCase {
		return strings.ToLower(name)
	}
	return name
}

func samePath(a, b string) bool { return PathKey(a) == PathKey(b) }

// Within reports whether name is dir or lies below it. Both must be clean.
func Within(dir, name string) bool {
	rest, ok := strings.CutPrefix(PathKey(name), PathKey(dir))
	return ok && dir != "" && (rest == "" || os.IsPathSeparator(rest[0]) || os.IsPathSeparator(dir[len(dir)-1]))
}

// Relative returns the path from dir to name, with forward slashes.
func Relative(dir, name string) string {
	if rel, err := filepath.Rel(dir, name); err == nil {
		name = rel
	}
	return filepath.ToSlash(name)
}

// Absolute returns the clean, absolute form of a path that starts from dir.
func Absolute(dir, name string) string {
	name = filepath.FromSlash(name)
	if filepath.IsAbs(name) {
		return filepath.Clean(name)
	}
	return filepath.Join(dir, name)
}

// underPath reports whether a slash-separated path is prefix or lies below it.
func underPath(prefix, path string) bool {
	rest, ok := strings.CutPrefix(path, prefix)
	return ok && (rest == "" || rest[0] == '/')
}
