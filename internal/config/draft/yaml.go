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
		w.gap(i > 0 && len(g.Comment) > 0)
		w.group(g)
	}
	w.line("\nrules:")
	for i, r := range c.Rules {
		w.gap(i > 0)
		w.rule(r)
	}
	w.gap(len(c.Rules) > 0 && len(c.Suggestions) > 0)
	for _, line := range c.Suggestions {
		w.line("  # " + line)
	}
	if len(c.Exclude) > 0 {
		w.line("")
		w.list("exclude: ", c.Exclude)
	}
	return w.Bytes()
}

type writer struct{ bytes.Buffer }

func (w *writer) line(text string) { w.WriteString(text + "\n") }

func (w *writer) gap(wanted bool) {
	if wanted {
		w.line("")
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
		if words[i] = config.Quote(item); i < len(items)-1 {
			words[i] += ","
		}
	}
	if len(items) > 1 {
		words[0] = "[" + words[0]
		words[len(words)-1] += "]"
	}
	return words
}

// list writes items after a prefix that ends in a space.
func (w *writer) list(prefix string, items []string) {
	w.wrap(prefix[:len(prefix)-1], strings.Repeat(" ", len(prefix)), flow(items))
}

// ends writes the mapping of "from" and "to" on one line if it fits there, and
// reports whether it did.
func (w *writer) ends(prefix string, from, to []string) bool {
	line := fmt.Sprintf("%s{from: %s, to: %s}", prefix, strings.Join(flow(from), " "), strings.Join(flow(to), " "))
	if len(line) <= width {
		w.line(line)
	}
	return len(line) <= width
}

func (w *writer) group(g Group) {
	w.comment("  ", g.Comment)
	if key := "  " + config.Quote(g.Name) + ":"; g.Optional {
		w.line(key)
		w.list("    packages: ", g.Packages)
		w.line("    optional: true")
	} else {
		w.list(key+" ", g.Packages)
	}
}

func (w *writer) rule(r Rule) {
	w.comment("  ", r.Comment)
	if key := "  - " + string(r.Kind) + ":"; r.Kind == config.Layers {
		w.line(key)
		for _, layer := range r.Layers {
			w.list("      - ", layer)
		}
	} else if !w.ends(key+" ", r.From, r.To) {
		w.line(key)
		w.list("      from: ", r.From)
		w.list("      to: ", r.To)
	}
	w.text("name", r.Name)
	w.text("reason", r.Reason)
	w.flag("exhaustive", r.Exhaustive)
	if len(r.In) > 0 {
		w.list("    in: ", r.In)
	}
	w.flag("tests", r.Tests)
	w.flag("optional", r.Optional)
	if len(r.Except) > 0 {
		w.line("    except:")
	}
	for _, e := range r.Except {
		w.comment("      ", e.Comment)
		if !w.ends("      - ", e.From, e.To) {
			w.list("      - from: ", e.From)
			w.list("        to: ", e.To)
		}
	}
}

func (w *writer) text(key, value string) {
	if value != "" {
		w.line("    " + key + ": " + config.Quote(value))
	}
}

func (w *writer) flag(key string, set bool) {
	if set {
		w.line("    " + key + ": true")
	}
}
