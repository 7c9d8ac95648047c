package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/change/affected"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/terminal"
	"github.com/unknot-dev/unknot/report"
)

var affectedLevels = []callgraph.Level{callgraph.LevelPackage, callgraph.LevelModule}

func affectedCommand() *cli.Command {
	return &cli.Command{
		Name:      "affected",
		Usage:     "what must be built and tested again after a change?",
		ArgsUsage: "--since REV [packages] | FILE...",
		Description: `Formats: ` + alternatives(textAndJSON) + `.
Prints the import path of each package whose build or tests can have changed, on any
platform, one to a line and in build order. JSON adds the stages, and for each package
the chain of imports to the change.

Examples:
  unknot affected --since origin/main --host | xargs -r go test
  unknot affected --since origin/main --level module
  unknot affected --since v1.4.0 --main
  unknot affected internal/store/schema.sql`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "since", Usage: "compare the working tree with the merge base of `REV` and HEAD"},
			&cli.StringFlag{Name: "level", Usage: "what to list, one `LEVEL` of " + alternatives(affectedLevels), Value: string(affectedLevels[0])},
			&cli.BoolFlag{Name: "main", Usage: "keep only the main packages whose build can have changed"},
			&cli.BoolFlag{Name: "host", Usage: "keep only the packages that have a file in this platform's build"},
		},
		Action: action(textAndJSON, listAffected),
	}
}

func listAffected(ctx context.Context, in *invocation) error {
	level, err := oneOf(in.Command, "level", affectedLevels)
	if err != nil {
		return err
	}
	files, patterns, err := in.filesOrPatterns()
	if err != nil {
		return err
	}
	result, err := affected.Find(ctx, affected.Options{
		Load: load.Options{
			Files: in.files, Dir: in.dir, Patterns: patterns, Tags: in.tags(),
			NoCache: in.Bool("no-cache"), Progress: in.progress.set,
		},
		Config: in.String("config"), Since: in.String("since"), Files: files,
	})
	if err != nil {
		return err
	}
	if level == callgraph.LevelModule && len(result.Code.Modules()) == 0 {
		return errors.New("--level module needs modules, and this project has none")
	}
	result.Packages = slices.DeleteFunc(result.Packages, func(pkg affected.Package) bool {
		isRebuiltProgram := pkg.IsProgram() && !pkg.TestsOnly
		return in.Bool("main") && !isRebuiltProgram || in.Bool("host") && !pkg.In(result.Code.HostOf(pkg.Module))
	})
	if err := in.write(ctx, newAffectedList(result, level, in.dir).write); err != nil {
		return err
	}
	return in.incomplete(result.Skipped)
}

// filesOrPatterns returns the arguments: with --since packages, and otherwise the
// changed files, where a folder stands for all below it.
func (in *invocation) filesOrPatterns() (files, patterns []string, err error) {
	args := in.Args().Slice()
	if in.String("since") == "" && (in.IsSet("since") || len(args) == 0) {
		return nil, nil, errors.New("affected takes --since REV, or the changed files")
	}
	for _, arg := range args {
		name := load.Absolute(in.dir, arg)
		switch {
		case in.IsSet("since") && in.files.IsFile(name):
			return nil, nil, fmt.Errorf("with --since the arguments are packages, but %s is a file", arg)
		case in.IsSet("since"):
			patterns = append(patterns, arg)
		case strings.HasSuffix(arg, "...") || arg == "":
			return nil, nil, fmt.Errorf("without --since the arguments are changed files, but %q is no file", arg)
		default:
			if files, err = in.appendFiles(files, name); err != nil {
				return nil, nil, err
			}
		}
	}
	return files, patterns, nil
}

// appendFiles adds a file, which may have been deleted, or the files below a folder.
func (in *invocation) appendFiles(files []string, name string) ([]string, error) {
	if info, err := in.files.Lstat(name); err != nil || !info.IsDir() {
		return append(files, name), nil //nolint:nilerr // a deleted file is a change
	}
	entries, err := in.files.ReadDir(name)
	for _, e := range entries {
		if err == nil && e.Name() != ".git" {
			files, err = in.appendFiles(files, filepath.Join(name, e.Name()))
		}
	}
	return files, err
}

// An affectedList is the result of affected, in the form of its JSON.
type affectedList struct {
	Version  int               `json:"version"`
	Stages   [][]string        `json:"stages"`
	Packages []affectedPackage `json:"packages"`
	Modules  []affectedModule  `json:"modules"`
	Skipped  []affectedSkip    `json:"skipped"`

	lines []string
}

type affectedPackage struct {
	Name      string   `json:"name"`
	Dir       string   `json:"dir"`
	Module    string   `json:"module,omitempty"`
	Main      bool     `json:"main"`
	TestsOnly bool     `json:"tests_only"`
	Chain     []string `json:"chain"`
	File      string   `json:"file"`
}

type affectedModule struct {
	Name     string   `json:"name"`
	Dir      string   `json:"dir"`
	Packages []string `json:"packages"`
}

type affectedSkip struct {
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Package string `json:"package,omitempty"`
	Cause   string `json:"cause"`
}

// newAffectedList puts packages and their modules in build order, with paths from dir.
func newAffectedList(result *affected.Result, level callgraph.Level, dir string) *affectedList {
	list := &affectedList{Version: 1, Packages: []affectedPackage{}, Modules: []affectedModule{}, Skipped: []affectedSkip{}}
	moduleOf := func(pkg *load.Package) string {
		if pkg.Module == nil {
			return ""
		}
		return pkg.Module.ID
	}
	byID := map[string]affected.Package{}
	for _, pkg := range result.Packages {
		byID[pkg.ID] = pkg
	}
	list.Stages = result.Stages(func(pkg *load.Package) string { return pkg.ID }, maps.Keys(byID))
	modules := map[string]affectedModule{}
	isListed := map[string]bool{} // the packages of two modules can share a path
	for _, id := range slices.Concat(list.Stages...) {
		pkg := byID[id]
		list.Packages = append(list.Packages, affectedPackage{
			Name: id, Dir: load.Relative(dir, pkg.Dir), Module: moduleOf(pkg.Package), Main: pkg.IsProgram(),
			TestsOnly: pkg.TestsOnly, Chain: pkg.Chain, File: load.Relative(dir, pkg.File),
		})
		if !isListed[pkg.Path] {
			isListed[pkg.Path] = true
			list.lines = append(list.lines, pkg.Path)
		}
		if m := pkg.Module; m != nil {
			modules[m.ID] = affectedModule{m.ID, load.Relative(dir, m.Dir), append(modules[m.ID].Packages, id)}
		}
	}
	moduleStages := result.Stages(moduleOf, maps.Keys(modules))
	for _, id := range slices.Concat(moduleStages...) {
		list.Modules = append(list.Modules, modules[id])
	}
	if level == callgraph.LevelModule {
		list.Stages = moduleStages
		list.lines = slices.Concat(moduleStages...)
	}
	for _, s := range result.Skipped {
		list.Skipped = append(list.Skipped, affectedSkip{load.Relative(dir, s.File), s.Line, s.Package, s.Cause})
	}
	return list
}

func (list *affectedList) write(w io.Writer, opts report.Options) error {
	if opts.Format == report.FormatJSON {
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(list)
	}
	var text strings.Builder
	for _, line := range list.lines {
		text.WriteString(terminal.Safe(line) + "\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}
