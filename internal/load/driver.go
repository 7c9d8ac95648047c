package load

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load/builds"
)

// A driver is a program that answers go/packages for another build system.
//
// It is asked directly, since go/packages does not tell whether it declined.
type driver struct {
	program string
	answers map[string]*packages.DriverResponse // by pattern
}

// findDriver sets p.driver if there is one that does not decline the project.
func (p *Project) findDriver(ctx context.Context) error {
	program := os.Getenv("GOPACKAGESDRIVER")
	if program == "" {
		program, _ = exec.LookPath("gopackagesdriver")
	}
	if program == "" || program == "off" {
		return nil
	}
	p.driver = &driver{program, map[string]*packages.DriverResponse{}}
	answer, err := p.askDriver(ctx, p.patterns()[0])
	if err == nil && answer.NotHandled {
		p.driver = nil
	}
	return err
}

func (p *Project) askDriver(ctx context.Context, pattern string) (*packages.DriverResponse, error) {
	if answer := p.driver.answers[pattern]; answer != nil {
		return answer, nil
	}
	request, err := json.Marshal(packages.DriverRequest{
		Mode: listMode | packages.NeedImports | packages.NeedDeps, Tests: true,
		Env: os.Environ(), BuildFlags: p.BuildFlags(), Overlay: p.driverOverlay(),
	})
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, p.driver.program, pattern)
	cmd.Dir = p.opts.Dir
	cmd.Stdin = bytes.NewReader(request)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	answer := new(packages.DriverResponse)
	if err == nil {
		err = json.Unmarshal(out, answer)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		said := strings.TrimSpace(err.Error() + "\n" + stderr.String())
		return nil, fmt.Errorf("the packages driver %s failed (GOPACKAGESDRIVER=off does without it): %s", p.driver.program, said)
	}
	p.driver.answers[pattern] = answer
	return answer, nil
}

// driverOverlay returns the snapshot's edits in the driver's protocol, which
// has no way to delete a file.
func (p *Project) driverOverlay() map[string][]byte {
	if p.driver == nil {
		return nil
	}
	contents := map[string][]byte{}
	for name := range p.Files().Edits() {
		if !isReadByGo(name) {
			continue
		}
		if data, err := p.Files().ReadFile(name); err == nil {
			contents[name] = data
		}
	}
	return contents
}

// listByDriver returns the packages that the driver finds for a pattern. Each has
// in GoFiles its files of every kind: its tests, and those of other builds.
func (p *Project) listByDriver(ctx context.Context, pattern string) ([]*packages.Package, error) {
	answer, err := p.askDriver(ctx, pattern)
	if err != nil {
		return nil, err
	}
	if answer.NotHandled {
		return p.list(ctx, p.opts.Dir, true, pattern)
	}
	delete(p.driver.answers, pattern) // it is changed below
	byID := map[string]*packages.Package{}
	byPath := map[string]*packages.Package{}
	for _, variant := range answer.Packages {
		if variant.Name == "main" && strings.HasSuffix(variant.PkgPath, ".test") {
			continue
		}
		path := variant.PkgPath
		if strings.HasSuffix(variant.Name, "_test") && slices.ContainsFunc(variant.GoFiles, isTest) {
			path = strings.TrimSuffix(path, "_test")
		}
		if byPath[path] == nil {
			byPath[path] = &packages.Package{ID: path, PkgPath: path, Errors: variant.Errors, Imports: map[string]*packages.Package{}}
		}
		byID[variant.ID] = byPath[path]
	}
	for _, variant := range answer.Packages {
		if whole := byID[variant.ID]; whole != nil {
			mergeVariant(whole, variant, byID)
		}
	}
	var roots []*packages.Package
	for _, id := range answer.Roots {
		if whole := byID[id]; whole != nil && !slices.Contains(roots, whole) {
			roots = append(roots, whole)
		}
	}
	return roots, nil
}

// mergeVariant adds to a package the files and imports of one of its variants.
func mergeVariant(whole, variant *packages.Package, byID map[string]*packages.Package) {
	for _, file := range slices.Concat(variant.GoFiles, variant.IgnoredFiles) {
		if IsGoFile(filepath.Base(file)) && !slices.Contains(whole.GoFiles, file) {
			whole.GoFiles = append(whole.GoFiles, file)
		}
	}
	for written, stub := range variant.Imports {
		if imported := byID[stub.ID]; imported != nil {
			whole.Imports[written] = imported
		}
	}
}

// noteUnlisted adds, each with a problem, the tests and the files of other builds
// that lie in a package's folder although the driver did not name them. Only the
// build system knows whether they belong, and what their imports lead to.
func (p *Project) noteUnlisted(pkg *Package) {
	entries, _ := p.Files().ReadDir(pkg.Dir) // a build system needs no such folder
	problem := &Problem{
		Package: pkg.Path,
		Cause:   "the packages driver leaves out tests or files for other builds; where the go command can build the project, set GOPACKAGESDRIVER=off",
	}
	for _, name := range p.goFiles(pkg.Dir, entries) {
		if slices.Contains(pkg.listed, name) {
			continue
		}
		f := readFile(p.Files(), name)
		if f.clause == pkg.Name+"_test" {
			f.Kind = ExternalTest
		} else if f.clause != pkg.Name || builds.Ignored(f.Constraint) {
			continue
		}
		if f.Kind != Source || !p.host.Holds(f.Constraint) {
			pkg.Files = append(pkg.Files, File{Path: name, Kind: f.Kind, Constraint: f.Constraint, Problem: problem})
		}
	}
	slices.SortFunc(pkg.Files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
}
