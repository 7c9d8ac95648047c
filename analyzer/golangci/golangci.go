// Package golangci registers unknot as a module plugin of golangci-lint v2. It
// is imported for that effect alone, by way of .custom-gcl.yml:
//
//	plugins:
//	  - module: github.com/unknot-dev/unknot
//	    import: github.com/unknot-dev/unknot/analyzer/golangci
//
// The plugin's name is unknot, and all its settings are optional:
//
//	config:   a file, or the config itself
//	baseline: a file
//	quiet:    true not to mention the rules that only the command line runs
package golangci

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"sync"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/single"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
)

func init() { register.Plugin(analyzer.Analyzer.Name, newPlugin) }

type settings struct {
	Config   json.RawMessage `json:"config"`
	Baseline string          `json:"baseline"`
	Quiet    bool            `json:"quiet"`
}

type plugin struct{ opts single.Options }

func newPlugin(raw any) (register.LinterPlugin, error) {
	s, err := register.DecodeSettings[settings](raw)
	if err != nil {
		return nil, fmt.Errorf("%w; the settings are config, baseline and quiet", err)
	}
	opts := single.Options{Settings: check.Settings{Baseline: s.Baseline}, Quiet: s.Quiet}
	if s.Config != nil && json.Unmarshal(s.Config, &opts.Config) != nil {
		opts.Inline = s.Config
	}
	return plugin{opts}, nil
}

func (plugin) GetLoadMode() string { return register.LoadModeTypesInfo }

// BuildAnalyzers reads and verifies the configs, once for the run.
//
// golangci-lint caches findings and facts under the names of the analyzers, and
// knows of no other file than its own config. So the work is done by an analyzer
// that is named after all else that they depend on. A second one reports the
// findings, or they would start with that name.
//
// golangci-lint calls this for a disabled linter too. So a fault is kept for the
// analyzer to report.
func (p plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	digest := sha256.New()
	policy, fault := p.prepare(dir, digest)
	_, _ = fmt.Fprint(digest, fault)
	stderr := os.Stderr // golangci-lint takes it away while linters run
	fail := sync.OnceValue(func() error {
		_, _ = fmt.Fprintln(stderr, fault) // golangci-lint would quote it, and put it on one line
		return errors.New("the config cannot be used; the cause is above")
	})
	worker := &analysis.Analyzer{
		Name:       fmt.Sprintf("%s_%.8x", analyzer.Analyzer.Name, digest.Sum(nil)),
		Doc:        analyzer.Analyzer.Doc,
		FactTypes:  analyzer.Analyzer.FactTypes,
		ResultType: reflect.TypeFor[[]analysis.Diagnostic](),
		Run: func(pass *analysis.Pass) (any, error) {
			if fault != nil {
				return nil, fail()
			}
			return single.Run(dir, pass, func(*load.Surroundings) (*check.Policy, error) { return policy, nil })
		},
	}
	reporter := &analysis.Analyzer{
		Name:     analyzer.Analyzer.Name,
		Doc:      analyzer.Analyzer.Doc,
		Requires: []*analysis.Analyzer{worker},
		Run: func(pass *analysis.Pass) (any, error) {
			for _, d := range pass.ResultOf[worker].([]analysis.Diagnostic) {
				pass.Report(inOneIssue(d))
			}
			return nil, nil
		},
	}
	return []*analysis.Analyzer{reporter, worker}, nil
}

func (p plugin) prepare(dir string, key io.Writer) (*check.Policy, error) {
	files := source.Disk()
	project, err := p.opts.Prepare(context.Background(), files, dir, key)
	if project == nil || err != nil {
		return p.opts.Policy(files, load.Root(files, dir)), err
	}
	configs, err := project.Configs()
	if notice := p.opts.Notice(project.Root, configs...); notice != "" {
		fmt.Fprintln(os.Stderr, notice)
	}
	return project.Policy, err
}

// inOneIssue moves the further steps into the message. golangci-lint would make
// an issue of each.
func inOneIssue(d analysis.Diagnostic) analysis.Diagnostic {
	var steps []string
	for _, related := range d.Related {
		steps = append(steps, related.Message)
	}
	d.Related = nil
	if len(steps) > 0 {
		d.Message += " [" + strings.Join(steps, "; ") + "]"
	}
	return d
}
