package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/text/textfile"
)

// Limits on what a small file can make the reader do.
const (
	maxAliasValues = 100_000 // values that aliases stand for, in all
	bytesPerValue  = 64      // a long string counts as several of those
	bytesPerMark   = 8       // the limit on a file's size, over that on its punctuation
	maxDepth       = 100     // lists and mappings inside each other
)

// ParseDocument reads a YAML file of at most limit bytes. Whatever is wrong with
// it is kept for [Document.Err].
func ParseDocument(file string, data []byte, limit int) *Document {
	d := &Document{file: file}
	if root := d.parseYAML(data, limit); root != nil {
		e := expander{Document: d}
		v := e.expand(root, 0, false)
		if !e.gaveUp {
			d.Root = v
		}
	}
	return d
}

var (
	plainText  = lazy.Regexp(`^(?:[A-Za-z_]|\.\.?/)[\w./*~+-]*(?:(?: |:)[\w./~+-]+)*$`)
	notStrings = []string{"true", "false", "null", "yes", "no", "on", "off", "y", "n"}
)

// Quote returns s as a YAML string on one line, fit to be a key or a value in
// any style of list or mapping. It adds quotes only where they might be needed.
func Quote(s string) string {
	if s == "." || plainText().MatchString(s) && !slices.Contains(notStrings, strings.ToLower(s)) {
		return s
	}
	// Go's escapes are a subset of YAML's, but \x means a byte only in Go.
	return strconv.Quote(strings.ToValidUTF8(s, string(utf8.RuneError)))
}

// parseYAML returns the one document in data, or nil.
func (d *Document) parseYAML(data []byte, limit int) *yaml.Node {
	if len(data) > limit {
		d.Failf(callgraph.Position{File: d.file}, "the file is larger than the limit of %d MiB", limit>>20)
		return nil
	}
	text := textfile.Decode(data)
	if countMarks(text) > limit/bytesPerMark {
		d.Failf(callgraph.Position{File: d.file}, "the file has more than the limit of %d lines, keys and items", limit/bytesPerMark)
		return nil
	}
	d.lines = bytes.SplitAfter(text, []byte("\n"))
	roots, err := decodeDocuments(text)
	if err != nil {
		if !d.checkLines() {
			d.failSyntax(err)
			return nil
		}
		// Read on as if tabs were spaces, to report the other mistakes too.
		if roots, err = decodeDocuments(bytes.ReplaceAll(text, []byte("\t"), []byte("  "))); err != nil {
			return nil
		}
	}
	if len(roots) == 0 {
		d.Failf(callgraph.Position{File: d.file, Line: 1}, "the file is empty; it needs at least \"version: 1\"")
		return nil
	}
	for _, extra := range roots[1:] {
		d.Failf(d.position(extra), "a second YAML document starts here; remove the --- above and join the two")
	}
	return roots[0]
}

// countMarks counts what can start a value. The parser needs hundreds of bytes
// for each, so a file's size alone does not bound its memory.
func countMarks(text []byte) (n int) {
	for _, mark := range []string{"\n", ",", ":", "[", "{", "- ", "? "} {
		n += bytes.Count(text, []byte(mark))
	}
	return n
}

// decodeDocuments returns the root of each document that is not empty.
func decodeDocuments(text []byte) ([]*yaml.Node, error) {
	var roots []*yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var doc yaml.Node
		if err := decoder.Decode(&doc); errors.Is(err, io.EOF) {
			return roots, nil
		} else if err != nil {
			return nil, err
		}
		if root := doc.Content[0]; root.ShortTag() != "!!null" {
			roots = append(roots, root)
		}
	}
}

func splitMessage(message string) (line int, cause string) {
	messageParts := regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)
	parts := messageParts.FindStringSubmatch(message)
	line, _ = strconv.Atoi(parts[1]) // 0 where the message has no line
	return line, parts[2]
}

// failSyntax reports an error of the YAML parser. The parser names the line on
// which the enclosing block starts, or none, so the line at fault is found as
// the end of the shortest text that gives the same error.
func (d *Document) failSyntax(err error) {
	const maxLinesSearched = 20_000
	line, cause := splitMessage(err.Error())
	if len(d.lines) <= maxLinesSearched {
		line = 1 + sort.Search(len(d.lines)-1, func(i int) bool {
			_, e := decodeDocuments(bytes.Join(d.lines[:i+1], nil))
			return e != nil && e.Error() == err.Error()
		})
	}
	line = min(max(line, 1), len(d.lines))
	unquotedMark := regexp.MustCompile(`(?:[\[,:-] |[\[,])\s*(![^\s,\]}]*|\*[\w-]*[^\w\s,\]}-][^\s,\]}]*)`)
	if m := unquotedMark.FindSubmatch(d.lines[line-1]); m != nil {
		cause = needsQuotes(string(m[1]))
	}
	d.Failf(callgraph.Position{File: d.file, Line: line}, "not valid YAML: %s", cause)
}

func needsQuotes(text string) string {
	return fmt.Sprintf("a value that starts with %c needs quotes: %.100q", text[0], text)
}

func (d *Document) position(n *yaml.Node) callgraph.Position {
	return callgraph.Position{File: d.file, Line: n.Line, Column: n.Column}
}

// An expander turns YAML nodes into values, resolving aliases and merge keys.
type expander struct {
	*Document
	aliasValues int
	bareTags    map[[2]int]bool // by line and column
	gaveUp      bool
}

func (e *expander) expand(n *yaml.Node, depth int, aliased bool) *Value {
	v := &Value{Position: e.position(n), kind: kindInvalid}
	if aliased {
		e.aliasValues += 1 + len(n.Value)/bytesPerValue
	}
	switch {
	case e.gaveUp:
	case e.aliasValues > maxAliasValues:
		e.gaveUp = true
		e.Failf(v.Position, "aliases expand to more than the limit of %d values", maxAliasValues)
	case depth > maxDepth:
		e.gaveUp = true
		e.Failf(v.Position, "values are nested more than %d deep, or an alias refers to itself", maxDepth)
	case n.Kind == yaml.AliasNode:
		return e.expand(n.Alias, depth+1, true)
	case e.refuseTag(n):
	case n.Kind == yaml.SequenceNode:
		v.kind = kindList
		for _, item := range n.Content {
			v.items = append(v.items, e.expand(item, depth+1, aliased))
		}
	case n.Kind == yaml.MappingNode:
		v.kind = kindMapping
		v.fields = e.expandFields(n, depth, aliased)
	case n.ShortTag() == "!!null":
		v.kind = kindNothing
	default:
		v.kind = kindScalar
		v.text = n.Value
	}
	return v
}

// refuseTag reports a value that starts with an unquoted !. YAML takes that for
// a tag and drops it, which would turn "all but x" into "x".
func (e *expander) refuseTag(n *yaml.Node) bool {
	text := strings.TrimRight(n.Tag, ",]}")
	if n.Style&yaml.TaggedStyle == 0 || strings.HasPrefix(n.Tag, "!!") {
		if n.Kind != yaml.ScalarNode || !e.hasBareTag(n) {
			return false
		}
		text = "!" + n.Value
	}
	e.Failf(e.position(n), "%s", needsQuotes(text))
	return true
}

// hasBareTag reports whether n is written "! value", which leaves no trace in the node.
func (e *expander) hasBareTag(n *yaml.Node) bool {
	if e.bareTags == nil {
		e.bareTags = map[[2]int]bool{}
		for i, line := range e.lines {
			runes := bytes.Runes(line)
			for j := range len(runes) - 1 {
				if runes[j] == '!' && runes[j+1] == ' ' && (j == 0 || runes[j-1] != '!') {
					e.bareTags[[2]int{i + 1, j + 1}] = true
				}
			}
		}
	}
	return e.bareTags[[2]int{n.Line, n.Column}]
}

// expandFields returns a mapping's own fields, then those that it merges in.
func (e *expander) expandFields(n *yaml.Node, depth int, aliased bool) []Field {
	var fields, merged []Field
	lineOf := make(map[string]int, len(n.Content)/2)
	for i := 0; i+1 < len(n.Content); i += 2 {
		key := e.expand(n.Content[i], depth+1, aliased)
		value := e.expand(n.Content[i+1], depth+1, aliased)
		name, ok := e.Text(key, "a key")
		if first, repeated := lineOf[name]; ok && repeated {
			e.Failf(key.Position, "duplicate key %.100q; it is already on line %d", name, first)
			continue
		}
		lineOf[name] = key.Position.Line
		if n.Content[i].ShortTag() == "!!merge" {
			for _, source := range value.List() {
				merged = append(merged, e.Fields(source, "what << merges")...)
			}
		} else if ok {
			fields = append(fields, Field{name, key.Position, value})
		}
	}
	for _, f := range merged {
		if _, overridden := lineOf[f.Key]; !overridden {
			lineOf[f.Key] = f.Position.Line
			fields = append(fields, f)
		}
	}
	return fields
}
