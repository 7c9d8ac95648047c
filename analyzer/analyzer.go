package analyzer

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/single"
	"github.com/unknot-dev/unknot/internal/load"
)

// Analyzer runs the rules that can judge one package at a time, for drivers of
// the go/analysis API. A diagnostic's category is the id of its rule.
//
// It reads the config and the baseline from disk, so a driver that caches its
// results must count those two files among the inputs. The unknot command does
// that for go vet, and package golangci for golangci-lint.
var Analyzer = &analysis.Analyzer{
	Name: "unknot",
	Doc: `check a package against its project's architecture, and find infinite recursion

It runs the rules that can judge one package at a time, with the project's
.unknot.yaml and the baseline beside it. The other rules need the whole project:
the analyzer names those that the config has on standard error, and "unknot check"
runs them.`,
	FactTypes: factTypes,
	Run:       runPass,
}

var factTypes = single.FactTypes()

func init() {
	Analyzer.Flags.StringVar(&single.Flags.Config, "config", "", "the config `file`, absolute or from the project's root")
	Analyzer.Flags.StringVar(&single.Flags.Baseline, "baseline", "", "the baseline `file`, absolute or from the project's root")
	Analyzer.Flags.BoolVar(&single.Flags.Quiet, "quiet", false, "do not mention the rules that only the command line runs")
}

func runPass(pass *analysis.Pass) (any, error) {
	dir, _ := os.Getwd() // only an overlay with a relative name needs it
	diagnostics, err := single.Run(dir, pass, verifiedPolicy)
	for _, d := range diagnostics {
		pass.Report(d)
	}
	return nil, publicError(err)
}

// verified holds a func() error for each set of configs that this process has met.
var verified sync.Map

// verifiedPolicy verifies a package's configs, and gives their notice, once for the process.
func verifiedPolicy(around *load.Surroundings) (*check.Policy, error) {
	policy := single.Flags.Policy(around.Files(), around.Root)
	configs, err := policy.Of(around.Package.Dir, around.Package.Path)
	if err != nil {
		return nil, single.Explain(around.Root, err)
	}
	var key strings.Builder
	policy.Digest(&key, configs)
	verify, _ := verified.LoadOrStore(around.Root+key.String(), sync.OnceValue(func() (err error) {
		if notice := single.Flags.Notice(around.Root, configs...); notice != "" {
			fmt.Fprintln(os.Stderr, notice)
		}
		if around.HasModules && configs[len(configs)-1].File != "" {
			_, err = single.Flags.Prepare(context.Background(), around.Files(), around.Package.Dir, io.Discard)
		}
		return err
	}))
	return policy, verify.(func() error)()
}
