package load

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/unknot-dev/unknot/internal/source"
)

// A vendored is a module that vendor/modules.txt lists.
type vendored struct {
	path, version, dir string
	goVersion          string // empty if its go.mod had none
}

func vendorList(top string) string { return filepath.Join(top, "vendor", "modules.txt") }

func (p *Project) mayVendor() bool {
	mode, _ := p.env.flag("mod")
	return p.usesModules() && (mode == "" || mode == "vendor")
}

// UsesVendor reports whether the module or workspace in top takes its dependencies from vendor.
func (p *Project) UsesVendor(top string) bool {
	return p.mayVendor() && p.Files().IsFile(vendorList(top))
}

// readVendored returns the modules in the vendor folder of top. The list has a line
// "# PATH VERSION" for each, and then perhaps "## explicit; go VERSION".
func (p *Project) readVendored(top string) []vendored {
	data, _ := p.Files().ReadFile(vendorList(top)) // the go command will say what is missing
	var modules []vendored
	for line := range strings.Lines(string(data)) {
		switch words := strings.Fields(line); {
		case len(words) < 3:
		case words[0] == "#" && words[2] != "=>":
			dir := filepath.Join(top, "vendor", filepath.FromSlash(words[1]))
			modules = append(modules, vendored{path: words[1], version: words[2], dir: dir})
		case words[0] == "##" && words[len(words)-2] == "go" && len(modules) > 0:
			modules[len(modules)-1].goVersion = words[len(words)-1]
		}
	}
	return modules
}

// withoutVendoring returns a snapshot that gives a go command with -mod=readonly the
// packages of the vendor folder of top. The go command reads modules.txt past any
// overlay, so this is the way to show it an edited one: each vendored module gets a
// go.mod, and its folder replaces it.
func (p *Project) withoutVendoring(top string, main []*Module) (*source.Snapshot, error) {
	if !p.UsesVendor(top) {
		return p.Files(), nil
	}
	edits := map[string]source.Content{}
	var requires, replaces strings.Builder
	for _, v := range p.readVendored(top) {
		if slices.ContainsFunc(main, func(m *Module) bool { return m.Path == v.path }) {
			continue
		}
		gomod := "module " + v.path + "\n"
		if v.goVersion != "" {
			gomod += "go " + v.goVersion + "\n"
		}
		edits[filepath.Join(v.dir, "go.mod")] = source.Text([]byte(gomod))
		fmt.Fprintf(&replaces, "replace %s => %s\n", v.path, modfile.AutoQuote(v.dir))
		if !slices.ContainsFunc(main[0].Requires, func(r Require) bool { return r.Path == v.path }) && !p.workspace {
			fmt.Fprintf(&requires, "require %s %s\n", v.path, v.version) // before Go 1.17, go.mod did not list it
		}
	}
	file := p.WorkFile()
	if file == "" {
		file = main[0].File
	}
	data, err := p.Files().ReadFile(file)
	if err != nil {
		return nil, err
	}
	parsed, err := modfile.ParseLax(file, data, anyVersion)
	if err != nil {
		return nil, err
	}
	parsed.Syntax.Stmt = slices.DeleteFunc(parsed.Syntax.Stmt, isReplace)
	edits[file] = source.Text(fmt.Appendf(modfile.Format(parsed.Syntax), "\n%s%s", &requires, &replaces))
	return p.Files().With(edits), nil
}

func isReplace(statement modfile.Expr) bool {
	switch statement := statement.(type) {
	case *modfile.Line:
		return statement.Token[0] == "replace"
	case *modfile.LineBlock:
		return statement.Token[0] == "replace"
	}
	return false
}
