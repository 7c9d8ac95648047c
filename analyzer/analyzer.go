package analyzer

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"

	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/internal/check/single"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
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
	FactTypes: single.FactTypes(),
	Run:       runPass,
}

func init() {
	Analyzer.Flags.StringVar(&single.Flags.Config, "config", "", "the config `file`, absolute or from the project's root")
	Analyzer.Flags.StringVar(&single.Flags.Baseline, "baseline", "", "the baseline `file`, absolute or from the project's root")
	Analyzer.Flags.BoolVar(&single.Flags.Quiet, "quiet", false, "do not mention the rules that only the command line runs")
}

func runPass(pass *analysis.Pass) (any, error) {
	diagnostics, err := single.Run(source.Disk(), pass, loadVerified)
	for _, d := range diagnostics {
		pass.Report(d)
	}
	return nil, publicError(err)
}

// verified holds a func() error for each config that this process has met.
var verified sync.Map

// loadVerified verifies a config, and gives its notice, once for the process.
func loadVerified(around *load.Surroundings) (*single.Settings, error) {
	s, err := single.Load(around.Files(), around.Package.Dir, around.Root, single.Flags)
	if err != nil {
		return nil, err
	}
	var key strings.Builder
	s.Digest(&key)
	verify, _ := verified.LoadOrStore(around.Root+key.String(), sync.OnceValue(func() (err error) {
		if notice := s.Notice(); notice != "" {
			fmt.Fprintln(os.Stderr, notice)
		}
		if around.HasModules {
			_, err = s.Open(context.Background(), around.Package.Dir)
		}
		return err
	}))
	return s, verify.(func() error)()
}
