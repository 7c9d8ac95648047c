package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/spell"
	"github.com/unknot-dev/unknot/report"
)

const formatMarkdown report.Format = "markdown"

func rulesCommand() *cli.Command {
	return &cli.Command{
		Name:      "rules",
		Usage:     "list the rules, or explain one",
		ArgsUsage: "[ID]",
		Description: `Formats: text, json or markdown.

Examples:
  unknot rules
  unknot rules layers`,
		Action: action([]report.Format{report.FormatText, report.FormatJSON, formatMarkdown}, explainRules),
	}
}

func explainRules(ctx context.Context, in *invocation) error {
	rules, err := chooseRules(in.Args().Slice())
	switch {
	case err != nil:
		return err
	case in.format == report.FormatJSON:
		text, err := rulesJSON(rules)
		if err != nil {
			return err
		}
		return in.writeText(ctx, text)
	case in.format == formatMarkdown:
		return in.writeText(ctx, ruleReference(rules))
	case in.Args().Present():
		r := rules[0]
		return in.writeText(ctx, fmt.Sprintf("%s (%s)\n%s\n\n%s\n", r.ID, whenOn(r), r.Summary, r.Doc))
	}
	return in.writeText(ctx, ruleList(rules))
}

// chooseRules returns the rule that the arguments name, or all.
func chooseRules(args []string) ([]analyzer.Rule, error) {
	rules := analyzer.Rules()
	if len(args) == 0 {
		return rules, nil
	}
	if len(args) > 1 {
		return nil, errors.New("rules takes at most one rule's id")
	}
	var ids []string
	for _, r := range rules {
		ids = append(ids, r.ID)
	}
	if i := slices.Index(ids, args[0]); i >= 0 {
		return rules[i : i+1], nil
	}
	if nearest, ok := spell.Nearest(args[0], ids); ok {
		return nil, fmt.Errorf("there is no rule %q; did you mean %s?", args[0], nearest)
	}
	return nil, fmt.Errorf("there is no rule %q; `unknot rules` lists them", args[0])
}

func whenOn(r analyzer.Rule) string {
	when := "by config"
	if r.Always {
		when = "always"
	}
	if r.NeedsTypes {
		when += ", needs types"
	}
	return when
}

func ruleList(rules []analyzer.Rule) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, r := range rules {
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\n", r.ID, whenOn(r), r.Summary)
	}
	_ = table.Flush() // a strings.Builder does not fail
	return text.String() + "\n`unknot rules ID` explains one.\n"
}

// ruleReference returns docs/rules.md.
func ruleReference(rules []analyzer.Rule) string {
	var text strings.Builder
	text.WriteString(`<!-- Written by: unknot rules --format markdown --output docs/rules.md -->

# Rules

` + "`unknot check --fast`" + ` leaves out the rules that need types. The [config reference](config.md) has the
selectors, and the keys that every rule of the config takes.

| Rule | On | Finds |
|---|---|---|
`)
	for _, r := range rules {
		fmt.Fprintf(&text, "| [`%s`](#%[1]s) | %s | %s |\n", r.ID, whenOn(r), r.Summary)
	}
	for _, r := range rules {
		fmt.Fprintf(&text, "\n## %s\n\n%s\n", r.ID, r.Doc)
	}
	return text.String()
}

func rulesJSON(rules []analyzer.Rule) (string, error) {
	type ruleJSON struct {
		ID         string `json:"id"`
		Summary    string `json:"summary"`
		Doc        string `json:"doc"`
		Always     bool   `json:"always"`
		NeedsTypes bool   `json:"needs_types"`
	}
	document := struct {
		Version int        `json:"version"`
		Rules   []ruleJSON `json:"rules"`
	}{Version: 1}
	for _, r := range rules {
		document.Rules = append(document.Rules, ruleJSON(r))
	}
	text, err := json.MarshalIndent(document, "", "  ")
	return string(text) + "\n", err
}
