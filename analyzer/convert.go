package analyzer

import (
	"errors"
	"unsafe"

	"github.com/unknot-dev/unknot/internal/check"
	"github.com/unknot-dev/unknot/internal/check/cycles"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/config"
)

// The exported types are kept for good, and those of the engine are free to change.
// This file turns the second into the first.

// publicSteps shares the steps, of which a large cycle has millions. The
// conversion of the pointer compiles only while the two types have the same fields.
func publicSteps(steps []cycles.Step) []Step {
	return unsafe.Slice((*Step)(unsafe.SliceData(steps)), len(steps))
}

func publicCycles(found []cycles.Cycle) []Cycle { return convertAll(found, publicCycle) }

func publicCycle(c cycles.Cycle) Cycle {
	return Cycle{
		Nodes: c.Nodes, Edges: publicSteps(c.Edges), Path: publicSteps(c.Path),
		Cut: publicSteps(c.Cut), CutOptimal: c.CutOptimal, LowerBound: c.LowerBound,
		Possible: c.Possible, Cores: publicCycles(c.Cores),
		Guards: c.Guards, GuardsOptimal: c.GuardsOptimal,
	}
}

func publicFinding(f rules.Finding) Finding {
	public := Finding{
		Position: f.Position, Rule: f.Rule, Severity: SeverityError, Message: f.Message,
		Nodes: f.Nodes, Path: publicSteps(f.Path), Notes: f.Notes,
		Name: f.Name, Reason: f.Reason, Config: f.Config, Fingerprint: f.Fingerprint,
	}
	if f.Warning {
		public.Severity = SeverityWarning
	}
	if f.Cycle != nil {
		public.Cycle = new(publicCycle(*f.Cycle))
	}
	return public
}

func publicResult(r *check.Result) *Result {
	return &Result{
		Findings: convertAll(r.Findings, publicFinding), Skipped: r.Skipped,
		Packages: r.Packages, Baselined: r.Baselined, Fixed: r.Fixed, Columns: r.Columns, Anchor: r.Anchor,
	}
}

func publicError(err error) error {
	if mistakes, ok := errors.AsType[config.Mistakes](err); ok {
		return &ConfigError{convertAll(mistakes, func(m config.Mistake) Mistake { return Mistake(m) })}
	}
	return err
}

func convertAll[From, To any](list []From, convert func(From) To) []To {
	var converted []To
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}
