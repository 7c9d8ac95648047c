package affected

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

// isCompiled reports whether a file that is not Go goes into the package beside it.
func isCompiled(base string) bool {
	return !isHidden(base) && (load.IsNativeSource(base) || filepath.Ext(base) == ".syso" || base == "default.pgo")
}

// byIncludes touches the packages whose C or assembly takes a file from elsewhere.
// The go command does not notice those, but a clean build differs.
func (t *toucher) byIncludes(files []changedFile) {
	files = slices.DeleteFunc(slices.Clone(files), func(f changedFile) bool { return filepath.Ext(f.name) == ".go" })
	if len(files) == 0 {
		return
	}
	for _, pkg := range t.Packages() {
		if len(pkg.Files) == 0 || t.IsDownloaded(pkg) {
			continue
		}
		inputs := nativeInputsOf(t.Files(), pkg)
		for _, f := range files {
			if inputs.has(f.name) {
				t.add(pkg, f, false)
			}
		}
	}
}

// nativeInputs are the files that a package's C and assembly may use. They need not
// exist, since a deleted or a new header changes what an #include finds.
type nativeInputs struct {
	files       map[string]bool // by [load.PathKey]
	includeDirs []string
	libraryDirs []string
}

func (in nativeInputs) has(name string) bool {
	isLibrary := slices.Contains([]string{".a", ".so", ".dylib", ".lib", ".dll"}, filepath.Ext(name))
	return in.files[load.PathKey(name)] || isLibrary && slices.Contains(in.libraryDirs, filepath.Dir(name))
}

func nativeInputsOf(files *source.Snapshot, pkg *load.Package) nativeInputs {
	in := nativeInputs{files: map[string]bool{}, includeDirs: []string{pkg.Dir}}
	var queue []string
	for _, f := range pkg.Files {
		if f.Cgo != nil {
			queue = append(queue, f.Path)
			in.readFlags(pkg.Dir, directives(files, f.Path, "cgo"))
		}
	}
	entries, _ := files.ReadDir(pkg.Dir) // the walk has named a folder that cannot be read
	for _, e := range entries {
		if load.IsNativeSource(e.Name()) {
			queue = append(queue, filepath.Join(pkg.Dir, e.Name()))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, line := range directives(files, queue[0], "include", "import", "embed") {
			parts := strings.FieldsFunc(line, func(r rune) bool { return r == '"' || r == '<' || r == '>' })
			if len(parts) == 0 {
				continue
			}
			for _, dir := range append([]string{filepath.Dir(queue[0])}, in.includeDirs...) {
				if name := load.Absolute(dir, parts[0]); !in.files[load.PathKey(name)] {
					in.files[load.PathKey(name)] = true
					queue = append(queue, name)
				}
			}
		}
	}
	return in
}

// readFlags takes in the paths of #cgo lines.
func (in *nativeInputs) readFlags(dir string, lines []string) {
	for _, line := range lines {
		_, flags, _ := strings.Cut(line, ":")
		previous := ""
		for word := range strings.FieldsSeq(flags) {
			flag := previous
			previous = word
			if len(word) > 2 && (word[:2] == "-I" || word[:2] == "-L") {
				flag, word = word[:2], word[2:]
			}
			name := load.Absolute(dir, strings.ReplaceAll(strings.Trim(word, `"'`), "${SRCDIR}", dir))
			switch flag {
			case "-I", "-isystem", "-iquote":
				in.includeDirs = append(in.includeDirs, name)
			case "-L":
				in.libraryDirs = append(in.libraryDirs, name)
			default:
				in.files[load.PathKey(name)] = true
			}
		}
	}
}

// directives returns what follows "#name" on the lines of a file that start with one
// of the names, also in the comment of a Go file. It has none if it does not exist.
func directives(files *source.Snapshot, file string, names ...string) []string {
	src, _ := files.ReadFile(file)
	var found []string
	for line := range strings.Lines(string(src)) {
		line, ok := strings.CutPrefix(strings.TrimLeft(line, " \t/*"), "#")
		for _, name := range names {
			if rest, isNamed := strings.CutPrefix(strings.TrimSpace(line), name); ok && isNamed {
				found = append(found, strings.TrimSpace(rest))
			}
		}
	}
	return found
}
