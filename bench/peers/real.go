//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

func goList(dir string) job {
	return job{label: "`go list`", dir: dir, args: "go list -e -json=ImportPath,Imports ./..."}
}

func (b *bench) goTree() []comparison {
	dir := filepath.Join(b.goroot, "src", "cmd")
	return append(b.checks("`cmd`", dir, nil), comparison{
		work:   "`cycles --level func ./go/...`, `cmd`",
		ours:   job{dir: dir, args: "unknot cycles --level func --no-cache ./go/..."},
		beside: job{label: "`callgraph -algo=vta`", dir: dir, args: "callgraph -algo=vta ./go/..."},
		slow:   true,
	})
}

// checks returns the comparisons of check that any project has.
func (b *bench) checks(name, dir string, prepare func() error) []comparison {
	emptied := func(cache string) func() error { return func() error { return os.RemoveAll(cache) } }
	return []comparison{{
		work: "`check --fast`, " + name, prepare: prepare,
		ours: job{dir: dir, args: "unknot check --fast ./...", finds: true}, beside: goList(dir),
	}, {
		work: "`check`, nothing cached, " + name, once: true,
		prepare: func() error {
			// staticcheck reads what the compiler has built.
			_, err := job{dir: dir, args: "go list -export ./...", before: prepare}.run()
			return err
		},
		ours: job{dir: dir, args: "unknot check ./...", before: emptied(b.unknotCache()), finds: true},
		beside: job{
			label: "staticcheck SA5007", dir: dir, args: "staticcheck -checks SA5007 -tests=false ./...",
			before: emptied(b.staticcheckCache()), finds: true,
		},
	}, {
		work: "`check` again, " + name, prepare: prepare,
		ours: job{dir: dir, args: "unknot check ./...", finds: true}, beside: goList(dir),
	}}
}

// realProject returns the comparisons on a copy of a project.
func (b *bench) realProject(source string) []comparison {
	name, dir := filepath.Base(source), filepath.Join(b.scratch, "project")
	var leaf string
	copied := sync.OnceValue(func() (err error) {
		if out, err := exec.Command("cp", "-R", source, dir).CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
		leaf, err = findLeaf(dir)
		return err
	})
	edits := 0
	edit := func() error {
		edits++
		f, err := os.OpenFile(leaf, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(f, "\nfunc benchmarkEdit%d() {}\n", edits)
		return errors.Join(err, f.Close())
	}
	comparisons := append(b.checks(name, dir, copied), comparison{
		work: "`check` after an edit to a leaf, " + name, prepare: copied,
		ours: job{dir: dir, args: "unknot check ./...", before: edit, finds: true}, beside: goList(dir),
	}, comparison{
		work: "`cycles --level func`, " + name, prepare: copied, slow: true,
		ours: job{dir: dir, args: "unknot cycles --level func --no-cache ./..."},
	}, comparison{
		work: "`check --fast` with rules, " + name,
		prepare: func() error {
			if err := copied(); err != nil {
				return err
			}
			return writeSameRules(dir)
		},
		ours:   job{dir: dir, args: "unknot check --fast", finds: true},
		beside: job{label: "`go-arch-lint check`", dir: dir, args: "go-arch-lint check", finds: true},
	})
	// These compare an edited file, and the rules of the row above, with the last commit.
	for _, command := range []string{"affected", "diff", "check --fast"} {
		comparisons = append(comparisons, comparison{
			work:    "`" + command + " --since`, " + name,
			prepare: func() error { return errors.Join(copied(), writeSameRules(dir)) },
			ours:    job{dir: dir, args: "unknot " + command + " --since HEAD", before: edit, finds: true},
			beside:  job{label: "`go list ./...`", dir: dir, args: "go list ./..."},
		})
	}
	return comparisons
}

// findLeaf returns a file of the package that imports the most, among those
// that nothing imports.
func findLeaf(dir string) (string, error) {
	cmd := exec.Command("go", "list", "-f", "{{if .GoFiles}}{{.ImportPath}}\t{{.Dir}}/{{index .GoFiles 0}}\t{{join .Imports \"\\t\"}}{{end}}", "./...")
	cmd.Dir = dir
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go list: %w", err)
	}
	var packages [][]string
	imported := map[string]bool{}
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		packages = append(packages, fields)
		for _, path := range fields[2:] {
			imported[path] = true
		}
	}
	leaves := slices.DeleteFunc(packages, func(fields []string) bool { return imported[fields[0]] })
	if len(leaves) == 0 {
		return "", errors.New("the project has no packages")
	}
	return slices.MaxFunc(leaves, func(a, b []string) int { return len(a) - len(b) })[1], nil
}

// writeSameRules gives go-arch-lint a component for each top folder with Go
// code, which may depend on itself and those before it, and converts that
// config for unknot.
func writeSameRules(dir string) error {
	var folders []string
	err := filepath.WalkDir(dir, func(path string, _ os.DirEntry, err error) error {
		top, _, nested := strings.Cut(strings.TrimPrefix(path, dir+"/"), "/")
		if nested && strings.HasSuffix(path, ".go") && !slices.Contains(folders, top) && !strings.ContainsAny(top[:1], "._") {
			folders = append(folders, top)
		}
		return err
	})
	if err != nil {
		return err
	}
	var components, deps string
	for i, folder := range folders {
		components += fmt.Sprintf("  %s: {in: %s/**}\n", folder, folder)
		deps += fmt.Sprintf("  %s: {mayDependOn: [%s]}\n", folder, strings.Join(folders[:i+1], ", "))
	}
	config := "version: 3\nallow: {depOnAnyVendor: true, deepScan: false}\ncomponents:\n" + components + "deps:\n" + deps
	if err := os.WriteFile(filepath.Join(dir, ".go-arch-lint.yml"), []byte(config), 0o666); err != nil {
		return err
	}
	convert := exec.Command("unknot", "init", "--force", "--from", ".go-arch-lint.yml")
	convert.Dir = dir
	if out, err := convert.CombinedOutput(); err != nil {
		return fmt.Errorf("unknot init: %w: %s", err, out)
	}
	return nil
}
