package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/internal/text/printer"
)

// A picture of more is of no help in a review, and may be more than Mermaid draws.
const (
	changePictureItems = 60 // nodes and edges
	changePictureBytes = 15_000
)

const (
	addedColour   = "#1a7f37"
	removedColour = cutColour
)

// changeMarkdown writes a comment for a pull request. All of the user's text is
// in code blocks.
func changeMarkdown(w io.Writer, c *analyzer.Change, opts Options) error {
	var details strings.Builder
	opts.Color = false
	_ = printText(&details, opts, func(p *textWriter) { // a Builder never fails
		p.change(c)
		skips := slices.Concat(c.Skipped, c.Gaps)
		shown := p.Shown(len(skips), maxSteps)
		for _, skip := range skips[:shown] {
			p.Line(printer.Plain(skipText(skip, opts)))
		}
		p.More("", len(skips)-shown)
	})
	out := "### unknot: " + changeTally(c) + "\n"
	if text := strings.TrimSuffix(details.String(), "\n"); text != "" {
		out += "\n" + codeBlock("text", opts.within(markdownLimit-changePictureBytes, text))
	}
	picture := newChangePicture(c)
	switch items := len(picture.names) + len(picture.arrows); {
	case items == 0:
	case !opts.All && (items > changePictureItems || len(picture.mermaid()) > changePictureBytes):
		out += "\nThe change is too large to draw. `unknot diff --level dir` may show it in short.\n"
	default:
		out += "\n" + codeBlock("mermaid", picture.mermaid())
	}
	_, err := io.WriteString(w, out)
	return err
}

// A changePicture holds what was added, removed and moved, and a way round each
// cycle that is new or larger.
type changePicture struct {
	top    root
	names  []string          // sorted; a node that has moved has its new one
	fates  map[string]string // "added", "removed" or "moved", by name
	arrows []arrow
}

type arrow struct {
	from, to string
	fate     string // "added", "removed" or empty
}

func newChangePicture(c *analyzer.Change) changePicture {
	p := changePicture{top: rootOfChange(c), fates: map[string]string{}}
	newName := map[string]string{}
	for _, m := range c.Moves {
		newName[m.From] = m.To
		p.fates[m.To] = "moved"
	}
	for _, n := range c.Nodes.Added {
		p.fates[n.Name] = "added"
	}
	for _, n := range c.Nodes.Removed {
		p.fates[n.Name] = "removed"
	}
	drawn := map[[2]string]bool{}
	draw := func(from, to, fate string) {
		if !drawn[[2]string{from, to}] {
			drawn[[2]string{from, to}] = true
			p.arrows = append(p.arrows, arrow{from, to, fate})
			p.names = append(p.names, from, to)
		}
	}
	for _, s := range c.Edges.Added {
		draw(s.From, s.To, "added")
	}
	for _, s := range c.Edges.Removed {
		draw(cmp.Or(newName[s.From], s.From), cmp.Or(newName[s.To], s.To), "removed")
	}
	for _, cycle := range c.Cycles {
		for _, s := range cycle.Path {
			draw(s.From, s.To, "")
		}
	}
	p.names = slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(p.names, maps.Keys(p.fates)))))
	return p
}

func (p changePicture) mermaid() string {
	colours := map[string]string{"added": addedColour, "removed": removedColour}
	lines := []string{"flowchart TD"}
	for i, name := range p.names {
		label := p.top.shorten(name)
		if fate := p.fates[name]; fate != "" {
			label += " (" + fate + ")"
		}
		lines = append(lines, fmt.Sprintf("  n%d(%s)", i, mermaidLabel(label)))
		if colour := colours[p.fates[name]]; colour != "" {
			lines = append(lines, fmt.Sprintf("  style n%d stroke:%s,stroke-width:2px", i, colour))
		}
	}
	shapes := map[string]string{"": "-->", "added": "==>|added|", "removed": "-.->|removed|"}
	for i, a := range p.arrows {
		from, _ := slices.BinarySearch(p.names, a.from)
		to, _ := slices.BinarySearch(p.names, a.to)
		lines = append(lines, fmt.Sprintf("  n%d %s n%d", from, shapes[a.fate], to))
		if a.fate != "" {
			lines = append(lines, fmt.Sprintf("  linkStyle %d stroke:%s", i, colours[a.fate]))
		}
	}
	return strings.Join(lines, "\n")
}
