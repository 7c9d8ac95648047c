package proof

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/check/ignore"
	"github.com/unknot-dev/unknot/internal/check/rules"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/goedit"
	"github.com/unknot-dev/unknot/internal/refactor/patch"
)

// dropIdleIgnores takes out of the ignore comments the rules that the plan leaves
// nothing to silence of, which check would report. It says if there were any.
func (c *change) dropIdleIgnores(ctx context.Context) (bool, error) {
	hasComments := func(pkg *load.Package) bool {
		return slices.ContainsFunc(pkg.Files, func(f load.File) bool { return f.MentionsUnknot })
	}
	if !slices.ContainsFunc(c.after.Code.Packages(), hasComments) {
		return false, nil
	}
	before, err := c.before.verdict(ctx, false)
	if err != nil {
		return false, err
	}
	after, err := c.after.verdict(ctx, false)
	if err != nil {
		return false, ctx.Err() // checkConfig explains any other
	}
	hasDropped := false
	// From the bottom up, so that the places of the others hold.
	for _, f := range slices.SortedFunc(slices.Values(after.Findings), func(a, b rules.Finding) int { return b.Line - a.Line }) {
		wasIdle := slices.ContainsFunc(before.Findings, func(old rules.Finding) bool {
			return c.placeOf(old.File) == f.File && slices.Equal(old.Idle, f.Idle)
		})
		if len(f.Idle) == 0 || wasIdle || refactor.Editable(c.after.Code, f.File) != nil {
			continue
		}
		if err := c.dropIgnore(f); err != nil {
			return false, err
		}
		hasDropped = true
	}
	return hasDropped, nil
}

func (c *change) dropIgnore(f rules.Finding) error {
	text, err := c.plan.Patch.Read(f.File)
	if err != nil {
		return err
	}
	comments := ignore.Scan(text)
	i := slices.IndexFunc(comments, func(comment ignore.Comment) bool { return comment.Line == f.Line })
	if i < 0 {
		return refactor.Refuse("the ignore comment at %s:%d would silence nothing", c.after.short(f.File), f.Line)
	}
	comment := comments[i]
	lines := slices.Collect(bytes.Lines(text))
	line := string(lines[f.Line-1])
	lineStart := len(slices.Concat(lines[:f.Line-1]...))
	code := strings.TrimRight(line[:comment.Column-1], " \t")

	edit := patch.Edit{Start: lineStart + len(code), End: lineStart + len(strings.TrimRight(line, "\r\n"))}
	left := slices.DeleteFunc(comment.Rules, func(rule string) bool { return slices.Contains(f.Idle, rule) })
	switch {
	case len(left) > 0:
		edit.Start = lineStart + comment.Column - 1
		edit.Text = strings.TrimSpace("//unknot:ignore " + strings.Join(left, ",") + " " + comment.Reason)
	case code == "":
		edit.End = lineStart + len(line)
	}
	edited, err := patch.Apply(text, []patch.Edit{edit})
	if err != nil {
		return err
	}
	c.plan.Note("%s no longer ignores %s, since there is nothing left to silence", c.after.short(f.File), refactor.AllOf(f.Idle))
	return c.plan.Patch.Set(f.File, goedit.Tidy(text, edited))
}
