package draft

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/text/terminal"
)

// width is the column at which lists and comments are wrapped.
const width = 100

// Bytes returns the config file.
func (c *Config) Bytes() []byte {
	var w writer
	w.comment("", c.Header)
	w.line(fmt.Sprintf("version: %d", config.Version))
	if len(c.Groups) > 0 {
		w.line("")
		w.comment("", c.GroupsComment)
		w.line("groups:")
	}
	for i, g := range c.Groups {
		w.lineIf(i > 0 && len(g.Comment) > 0, "")
		w.group(g)
	}
	w.line("\nrules:")
	for i, r := range c.Rules {
		w.lineIf(i > 0, "")
		w.rule(r)
	}
	w.lineIf(len(c.Rules) > 0 && len(c.Suggestions) > 0, "")
	for _, line := range c.Suggestions {
		w.line("  # " + line)
	}
	w.lineIf(len(c.Exclude) > 0, "")
	w.list("exclude: ", c.Exclude)
	return w.Bytes()
}

type writer struct{ bytes.Buffer }

func (w *writer) line(text string) { w.WriteString(text + "\n") }

func (w *writer) lineIf(wanted bool, text string) {
	if wanted {
		w.line(text)
	}
}

func (w *writer) comment(indent string, paragraphs []string) {
	for _, text := range paragraphs {
		// YAML refuses these two even in a comment.
		text = strings.NewReplacer("\uFFFE", "", "\uFFFF", "").Replace(terminal.Safe(text))
		next := indent + "#"
		if strings.HasPrefix(text, "- ") {
			next += "  "
		}
		w.wrap(indent+"#", next, strings.Fields(text))
	}
}

// wrap writes words with a space before each, on as many lines as they need.
func (w *writer) wrap(first, next string, words []string) {
	line := first
	for i, word := range words {
		if i > 0 && len(line)+1+len(word) > width {
			w.line(line)
			line = next
		}
		line += " " + word
	}
	w.line(line)
}

// flow returns the words of a list in flow style. A list of one is its item.
func flow(items []string) []string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = config.Quote(item) + ","
	}
	last := len(words) - 1
	words[last] = config.Quote(items[last])
	if last > 0 {
		words[0] = "[" + words[0]
		words[last] += "]"
	}
	return words
}

// list writes items, if there are any, after a prefix that ends in a space.
func (w *writer) list(prefix string, items []string) {
	if len(items) > 0 {
		w.wrap(prefix[:len(prefix)-1], strings.Repeat(" ", len(prefix)), flow(items))
	}
}

// ends writes the mapping of "from" and "to" on one line if it fits there, and
// reports whether it did.
func (w *writer) ends(prefix string, from, to []string) bool {
	line := fmt.Sprintf("%s{from: %s, to: %s}", prefix, strings.Join(flow(from), " "), strings.Join(flow(to), " "))
	fits := len(line) <= width
	w.lineIf(fits, line)
	return fits
}

func (w *writer) group(g Group) {
	w.comment("  ", g.Comment)
	key := "  " + config.Quote(g.Name) + ":"
	if g.Optional {
		w.line(key)
		w.list("    packages: ", g.Packages)
		w.line("    optional: true")
	} else {
		w.list(key+" ", g.Packages)
	}
}

func (w *writer) rule(r Rule) {
	w.comment("  ", r.Comment)
	switch key := "  - " + string(r.Kind) + ":"; {
	case r.Kind == config.Independent:
		w.list(key+" ", r.Members)
	case r.Kind == config.Layers:
		w.line(key)
		for _, layer := range r.Layers {
			w.list("      - ", layer)
		}
	case !w.ends(key+" ", r.From, r.To):
		w.line(key)
		w.list("      from: ", r.From)
		w.list("      to: ", r.To)
	}
	w.lineIf(r.Name != "", "    name: "+config.Quote(r.Name))
	w.lineIf(r.Reason != "", "    reason: "+config.Quote(r.Reason))
	w.lineIf(r.Exhaustive, "    exhaustive: true")
	w.list("    in: ", r.In)
	w.lineIf(r.Tests != NoTests, "    tests: "+string(r.Tests))
	w.lineIf(r.Injected, "    injected: true")
	w.lineIf(r.Optional, "    optional: true")
	w.lineIf(len(r.Except) > 0, "    except:")
	for _, e := range r.Except {
		w.comment("      ", e.Comment)
		if !w.ends("      - ", e.From, e.To) {
			w.list("      - from: ", e.From)
			w.list("        to: ", e.To)
		}
	}
}
