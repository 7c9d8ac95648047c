// Package vet makes unknot a tool for go vet -vettool.
//
// The go command first asks the tool for its flags and its version. It then
// starts it once for each package, dependencies first, and caches the results.
// x/tools' unitchecker speaks that protocol. What this package adds keeps the
// cache from hiding anything: see [identify] and [invocation.steerCache].
package vet

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/single"
	"github.com/unknot-dev/unknot/internal/load"
)

// IsCalling reports whether a command line is one of go vet's.
func IsCalling(args []string) bool {
	return len(args) == 2 && (args[1] == "-V=full" || args[1] == "-flags") || describedPackage(args) != nil
}

// describedPackage returns the package that the last argument describes, if it is
// one of vet's files and not a user's that ends alike.
func describedPackage(args []string) *unitchecker.Config {
	last := args[len(args)-1]
	if len(args) < 2 || !strings.HasSuffix(last, ".cfg") || len(args) > 2 && !strings.HasPrefix(args[1], "-") {
		return nil
	}
	if info, err := os.Stat(last); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	var cfg unitchecker.Config
	if data, err := os.ReadFile(last); err != nil || json.Unmarshal(data, &cfg) != nil || cfg.ImportPath == "" || len(cfg.GoFiles) == 0 {
		return nil
	}
	return &cfg
}

// Main answers go vet, and exits.
func Main() {
	var err error
	if os.Args[1] == "-V=full" {
		err = identify(context.Background(), os.Stdout)
	} else {
		err = analyze(describedPackage(os.Args))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	os.Exit(0)
}

// An invocation is one run of the tool on one package.
type invocation struct {
	dir          string // the package's folder
	isDependency bool   // go vet wants the package's facts, and shows no finding
	work         string // the go command's folder for this whole run, if known
	output       string // where it expects the facts, if they can be kept from its cache
	isVolatile   bool   // the result must not be cached
}

// analyze hands over to unitchecker, which does not return. cfg is nil for -flags.
func analyze(cfg *unitchecker.Config) error {
	debug.SetGCPercent(400) // the process is short, and its memory small
	var in invocation
	if cfg != nil {
		if err := in.prepare(cfg, &os.Args[len(os.Args)-1]); err != nil {
			return err
		}
	}
	a := *analyzer.Analyzer
	a.Run = func(pass *analysis.Pass) (any, error) {
		err := in.run(pass)
		return nil, errors.Join(err, in.steerCache())
	}
	unitchecker.Main(&a)
	return nil
}

func (in *invocation) run(pass *analysis.Pass) error {
	diagnostics, err := single.Run(in.dir, pass, in.policy)
	confusesImported := version.Compare(goVersion(), "go1.27") < 0
	in.isVolatile = in.isVolatile || err != nil
	for _, d := range diagnostics {
		// To go vet every diagnostic is a failure, so a warning goes to standard error.
		isWarning := strings.HasPrefix(d.Message, check.WarningPrefix)
		in.isVolatile = in.isVolatile || confusesImported || isWarning && !in.isDependency
		if !isWarning {
			pass.Report(d)
		} else if !in.isDependency {
			fmt.Fprintf(os.Stderr, "%s: %s\n", pass.Fset.Position(d.Pos), d.Message)
		}
	}
	// Of a faulty config, every package has the same to say.
	if err != nil && in.isFirst(err.Error()) {
		return err
	}
	return nil
}

func (in *invocation) policy(around *load.Surroundings) (*check.Policy, error) {
	pkg := around.Package
	policy := single.Flags.Policy(around.Files(), around.Root)
	configs, _ := policy.Of(pkg.Dir, pkg.Path) // the check reports the mistakes
	// [identify] sees neither the flags nor a package that "..." passes over, so
	// it has not verified these files or put them in the cache's key.
	isUnseen := single.Flags.Config != "" || !around.HasModules || !around.Walks(pkg.Dir)
	in.isVolatile = in.isVolatile || isUnseen || single.Flags.Baseline != ""
	if isUnseen && around.HasModules && len(configs) > 0 && in.isFirst("verify "+configs[len(configs)-1].File) {
		if _, err := single.Flags.Prepare(context.Background(), around.Files(), pkg.Dir, io.Discard); err != nil {
			return nil, err
		}
	}
	for _, c := range configs {
		if notice := single.Flags.Notice(around.Root, c); notice != "" {
			in.isVolatile = true
			if in.isFirst(notice) {
				fmt.Fprintln(os.Stderr, notice)
			}
		}
	}
	return policy, nil
}

// isFirst reports whether it falls to this invocation to do what one in the
// whole run of go vet should.
func (in *invocation) isFirst(task string) bool {
	if in.isDependency || in.work == "" {
		return !in.isDependency
	}
	err := os.Mkdir(filepath.Join(in.work, fmt.Sprintf("unknot-%x", sha256.Sum256([]byte(task)))), 0o777)
	return !errors.Is(err, fs.ErrExist)
}

// prepare readies a run under the go command for [invocation.steerCache], by
// pointing the argument at an altered copy of cfg.
func (in *invocation) prepare(cfg *unitchecker.Config, argument *string) error {
	in.dir = cfg.Dir
	in.isDependency = cfg.VetxOnly
	work := filepath.Dir(filepath.Dir(*argument))
	paths := append([]string{work, cfg.VetxOutput}, cfg.GoFiles...)
	if !strings.HasPrefix(filepath.Base(work), "go-build") || slices.ContainsFunc(paths, func(path string) bool { return !filepath.IsAbs(path) }) {
		return nil
	}
	for path, facts := range cfg.PackageVetx {
		if info, err := os.Stat(facts); err == nil && info.IsDir() {
			cfg.PackageVetx[path] = filepath.Join(facts, filepath.Base(facts))
			in.isVolatile = true // the key of this package lacks the hash of those facts
		}
	}
	in.work = work
	in.output = cfg.VetxOutput
	cfg.VetxOutput = filepath.Base(in.output)
	data, err := json.Marshal(cfg)
	if err != nil {
		return err
	}
	*argument = filepath.Join(filepath.Dir(*argument), "unknot.cfg")
	if err := os.WriteFile(*argument, data, 0o666); err != nil {
		return err
	}
	return os.Chdir(filepath.Dir(in.output))
}

// steerCache decides whether the go command caches the result.
//
// Its cache does not hold what went to standard error, nor an error that only one
// package has reported for all. And before Go 1.27 it has one entry for a package,
// whether that was asked for or only imported. After `go vet ./app`, `go vet ./lib`
// would find it clean, and the other way round the findings of lib would be shown
// for app. So such a package puts a folder where the file of facts is expected: the
// go command passes its name on to the importers, but cannot store it.
//
// unitchecker exits as soon as it has written the facts, so the way to steer
// them is a relative name and the working directory.
func (in *invocation) steerCache() error {
	if in.output == "" || !in.isVolatile {
		return nil
	}
	if err := os.Mkdir(in.output, 0o777); err != nil {
		return err
	}
	return os.Chdir(in.output)
}
