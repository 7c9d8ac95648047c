package remedy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// How many of each are shown without --all.
const (
	shownMembers = 12
	shownSteps   = 20
	shownRenames = 3
	shownReasons = 4
)

// Print writes the plans for a reader.
func (r *Result) Print(p *printer.Printer) error {
	for i, remedy := range joinWaiting(r.Remedies) {
		if i > 0 {
			p.Line()
		}
		if err := remedy.print(p); err != nil {
			return err
		}
	}
	return nil
}

// joinWaiting makes one entry of the cycles in tests that wait, which may be dozens.
func joinWaiting(remedies []Remedy) []Remedy {
	var joined []Remedy
	for _, r := range remedies {
		if i := slices.IndexFunc(joined, func(first Remedy) bool { return first.Waits }); i >= 0 && r.Waits {
			joined[i].Members = slices.Concat(joined[i].Members, r.Members)
		} else {
			joined = append(joined, r)
		}
	}
	return joined
}

func (r Remedy) print(p *printer.Printer) error {
	const indent = "  "
	var members []string
	for _, m := range r.Members {
		members = append(members, m.Short)
	}
	switch list := p.List(members, shownMembers); {
	case r.Kind == TestCycle:
		p.Line(printer.Bold("cycle in the tests of " + list))
	case r.Kind == FolderCycle:
		p.Line(printer.Bold("cycle among the folders " + list))
	case r.Kind == ImportCycle && len(members) == 1:
		p.Line(printer.Bold("cycle in " + list + ", which imports itself"))
	case r.Kind == ImportCycle:
		p.Line(printer.Bold("cycle among " + list))
	}
	if r.Plan == nil {
		p.Line(printer.Plain(indent), printer.Alarm("no plan:"))
		shown := p.Shown(len(r.WhyNot), shownReasons)
		for _, reason := range r.WhyNot[:shown] {
			p.Line(printer.Plain(indent + indent + reason))
		}
		p.More(indent+indent, len(r.WhyNot)-shown)
		return nil
	}

	stepIndent := indent
	if r.Kind == "" {
		stepIndent = ""
	}
	shown := p.Shown(len(r.Plan.Steps), shownSteps)
	for _, step := range r.Plan.Steps[:shown] {
		p.Line(printer.Plain(stepIndent), printer.Remedy(step.Summary), printer.Plain(" ("+printer.Count(step.Lines, "line")+")"))
	}
	p.More(stepIndent, len(r.Plan.Steps)-shown)
	changes, err := r.Plan.Patch.Changes()
	if err != nil {
		return err
	}
	p.Line(printer.Plain(indent + effects(p, r.Plan, changes)))
	for _, note := range r.Plan.Notes {
		p.Line(printer.Plain(indent), printer.Caution("note: "), printer.Plain(note))
	}
	clean := slices.DeleteFunc(slices.Clone(r.Proof.Builds), func(build string) bool { return slices.Contains(r.Proof.HadErrors, build) })
	if len(clean) > 0 {
		p.Line(printer.Plain(indent + "checked: compiles with its tests, for " + refactor.AllOf(clean)))
	}
	if len(r.Proof.HadErrors) > 0 {
		p.Line(printer.Plain(indent + "checked: adds no error to those that the code and its tests have, for " + refactor.AllOf(r.Proof.HadErrors)))
	}
	for _, unchecked := range r.Proof.Unchecked {
		p.Line(printer.Plain(indent), printer.Caution("not checked: "), printer.Plain(unchecked))
	}
	if r.NextBest != nil {
		p.Line(printer.Faint(fmt.Sprintf("%snext best, with --plan %d: %s", indent, r.Choice+1, inOneLine(r.NextBest))))
	}
	return nil
}

// effects says what a plan does to files and names.
func effects(p *printer.Printer, plan *refactor.Plan, changes []patch.Change) string {
	counts := map[string]int{}
	for _, c := range changes {
		counts[actionOf(c)]++
	}
	var files []string
	for _, action := range []string{"edit", "add", "move", "delete"} {
		if n := counts[action]; n > 0 && len(files) == 0 {
			files = append(files, action+"s "+printer.Count(n, "file"))
		} else if n > 0 {
			files = append(files, fmt.Sprint(action, "s ", n))
		}
	}
	list := func(renames []refactor.Rename, verb string) string {
		var items []string
		for _, r := range renames {
			items = append(items, r.From+verb+r.To)
		}
		return p.List(items, shownRenames)
	}
	parts := []string{refactor.AllOf(files), "renames nothing"}
	if len(plan.Renames) > 0 {
		parts[1] = "renames " + list(plan.Renames, " to ")
	}
	// The steps have said where each package goes.
	names := slices.DeleteFunc(slices.Clone(plan.Exported), func(r refactor.Rename) bool {
		return slices.ContainsFunc(plan.Steps, func(s refactor.Step) bool { return s.Kind == refactor.MovePackage && slices.Contains(s.Names, r.From) })
	})
	if paths := len(plan.Exported) - len(names); paths > 0 {
		parts = append(parts, "changes "+printer.Count(paths, "public import path"))
	}
	if len(names) > 0 {
		parts = append(parts, "the exported "+list(names, " becomes "))
	}
	return strings.Join(parts, "; ")
}

func actionOf(c patch.Change) string {
	switch {
	case c.From == "":
		return "add"
	case c.To == "":
		return "delete"
	case c.From != c.To:
		return "move"
	}
	return "edit"
}

func inOneLine(plan *refactor.Plan) string {
	summary := plan.Steps[0].Summary
	if more := len(plan.Steps) - 1; more > 0 {
		summary += ", and " + printer.Count(more, "more step")
	}
	return summary + " (" + printer.Count(linesOf(plan), "line") + ")"
}

func linesOf(plan *refactor.Plan) int {
	lines := 0
	for _, step := range plan.Steps {
		lines += step.Lines
	}
	return lines
}
