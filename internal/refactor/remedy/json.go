package remedy

import (
	"encoding/json"
	"io"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
)

// The keys of these types are documented, and are only ever added to.

type resultJSON struct {
	Version int        `json:"version"`
	Plans   []planJSON `json:"plans"`
	Unfixed []stayJSON `json:"unfixed"`
	Skipped []skipJSON `json:"skipped"`
	Diff    string     `json:"diff"`
	Written bool       `json:"written"`
}

type cycleJSON struct {
	Kind  Kind     `json:"kind,omitempty"`
	Nodes []string `json:"nodes,omitempty"`
}

type planJSON struct {
	cycleJSON
	Steps     []stepJSON   `json:"steps"`
	Files     []fileJSON   `json:"files"`
	Renames   []renameJSON `json:"renames"`
	Exported  []renameJSON `json:"exported"`
	Notes     []string     `json:"notes"`
	Checked   []string     `json:"checked"`
	Unchecked []string     `json:"unchecked"`
	HadErrors []string     `json:"had_errors"`
	NextBest  []stepJSON   `json:"next_best,omitempty"`
}

type stayJSON struct {
	cycleJSON
	Reasons []string `json:"reasons"`
}

type stepJSON struct {
	Kind    refactor.StepKind `json:"kind"`
	Summary string            `json:"summary"`
	From    string            `json:"from"`
	To      string            `json:"to"`
	Names   []string          `json:"names"`
	Lines   int               `json:"lines"`
}

type fileJSON struct {
	File    string `json:"file"`
	Action  string `json:"action"`
	From    string `json:"from,omitempty"`
	Added   int    `json:"added"`
	Removed int    `json:"removed"`
}

type renameJSON struct {
	From string `json:"from"`
	To   string `json:"to"`
}

type skipJSON struct {
	Package string `json:"package,omitempty"`
	File    string `json:"file,omitempty"`
	Cause   string `json:"cause"`
}

// WriteJSON writes the plans for a program. Paths start at dir, and those of
// the diff at repository.
func (r *Result) WriteJSON(w io.Writer, dir, repository string, isWritten bool) error {
	document := resultJSON{Version: 1, Plans: []planJSON{}, Unfixed: []stayJSON{}, Skipped: []skipJSON{}, Written: isWritten}
	for _, remedy := range r.Remedies {
		cycle := cycleJSON{Kind: remedy.Kind}
		for _, m := range remedy.Members {
			cycle.Nodes = append(cycle.Nodes, m.Name)
		}
		if remedy.Plan == nil {
			document.Unfixed = append(document.Unfixed, stayJSON{cycle, remedy.WhyNot})
			continue
		}
		plan, err := remedy.json(dir)
		if err != nil {
			return err
		}
		plan.cycleJSON = cycle
		document.Plans = append(document.Plans, plan)
	}
	for _, s := range r.Skipped {
		skip := skipJSON{Package: s.Package, Cause: s.Cause}
		if s.File != "" {
			skip.File = load.Relative(dir, s.File)
		}
		document.Skipped = append(document.Skipped, skip)
	}
	var err error
	if document.Diff, err = r.Patch.Diff(repository); err != nil {
		return err
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}

func (r Remedy) json(dir string) (planJSON, error) {
	plan := planJSON{
		Steps: stepsJSON(r.Plan), Files: []fileJSON{}, Renames: renamesJSON(r.Plan.Renames), Exported: renamesJSON(r.Plan.Exported),
		Notes: orEmpty(r.Plan.Notes), Checked: orEmpty(r.Proof.Builds),
		Unchecked: orEmpty(r.Proof.Unchecked), HadErrors: orEmpty(r.Proof.HadErrors),
	}
	if r.NextBest != nil {
		plan.NextBest = stepsJSON(r.NextBest)
	}
	changes, err := r.Plan.Patch.Changes()
	for _, c := range changes {
		file := fileJSON{File: load.Relative(dir, c.Name()), Action: actionOf(c)}
		if file.Action == "move" {
			file.From = load.Relative(dir, c.From)
		}
		file.Added, file.Removed = c.LineCounts()
		plan.Files = append(plan.Files, file)
	}
	return plan, err
}

func stepsJSON(plan *refactor.Plan) []stepJSON {
	var steps []stepJSON
	for _, s := range plan.Steps {
		steps = append(steps, stepJSON{s.Kind, s.Summary, s.From, s.To, orEmpty(s.Names), s.Lines})
	}
	return steps
}

func renamesJSON(renames []refactor.Rename) []renameJSON {
	list := []renameJSON{}
	for _, r := range renames {
		list = append(list, renameJSON(r))
	}
	return list
}

// orEmpty makes a nil list print as [] and not as null.
func orEmpty(list []string) []string { return append([]string{}, list...) }
