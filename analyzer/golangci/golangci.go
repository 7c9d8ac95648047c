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
	"fmt"
	"os"
	"reflect"
	"strings"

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

// BuildAnalyzers reads and verifies the config, once for the run.
//
// golangci-lint caches findings and facts under the names of the analyzers, and
// knows of no other file than its own config. So the work is done by an analyzer
// that is named after the config and the baseline. A second one reports the
// findings, or they would start with that name.
func (p plugin) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	s, err := p.load()
	if err != nil {
		return nil, err
	}
	digest := sha256.New()
	s.Digest(digest)
	worker := &analysis.Analyzer{
		Name:       fmt.Sprintf("%s_%.8x", analyzer.Analyzer.Name, digest.Sum(nil)),
		Doc:        analyzer.Analyzer.Doc,
		FactTypes:  analyzer.Analyzer.FactTypes,
		ResultType: reflect.TypeFor[[]analysis.Diagnostic](),
		Run: func(pass *analysis.Pass) (any, error) {
			return single.Run(source.Disk(), pass, func(*load.Surroundings) (*single.Settings, error) { return s, nil })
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

func (p plugin) load() (*single.Settings, error) {
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	files := source.Disk()
	s, err := single.Load(files, dir, load.Root(files, dir), p.opts)
	if err == nil {
		_, err = s.Open(context.Background(), dir)
	}
	if err != nil {
		return nil, fmt.Errorf("\n%w", err)
	}
	if notice := s.Notice(); notice != "" {
		fmt.Fprintln(os.Stderr, notice)
	}
	return s, nil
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
