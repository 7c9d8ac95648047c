package selector

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/unknot-dev/unknot/callgraph"
)

// maxPatternBytes bounds one pattern, and with it the work of matching it.
const maxPatternBytes = 1024

// A pattern matches slash-separated paths: import paths or absolute folders.
type pattern struct {
	prefix string         // the leading elements that hold no wildcard
	tree   bool           // ends in /..., so it matches all below whatever it matches
	rest   *regexp.Regexp // what follows prefix, from the slash on; nil unless wildcards need it

	// Of the elements after prefix: how many hold no wildcard, how many "..." they
	// hold, and how many bytes stand beside a wildcard in its element.
	literals int
	dots     int
	affixes  int
}

// normalize undoes the spellings that editors, shells and other tools favour.
func normalize(text string) string {
	text = strings.ReplaceAll(text, `\`, "/")
	text = strings.ReplaceAll(text, "**", "...")
	text = strings.ReplaceAll(text, "…", "...")
	return cmp.Or(strings.TrimRight(text, "/"), text)
}

// isRelative reports whether a normalized pattern names folders.
func isRelative(text string) bool {
	first, _, _ := strings.Cut(text, "/")
	return first == "." || first == ".."
}

// asRelative puts ./ before a path that lacks it.
func asRelative(text string) string {
	if text == "" || isRelative(text) || isAbsolute(text) {
		return text
	}
	return "./" + text
}

func hasWildcard(text string) bool {
	return strings.Contains(text, "*") || strings.Contains(text, "...")
}

func isAbsolute(text string) bool {
	return text[0] == '/' || len(text) > 2 && text[1:3] == ":/"
}

// What an element "..." inside a pattern stands for, as a regular expression.
// Among packages it is what it is to the go command. Among files it is what **
// is to other tools, so that ./**/x.go matches ./x.go.
const (
	someFolders = "/.*"
	anyFolders  = "(?:/.*)?"
)

// compile prepares a normalized pattern that passes [checkSpelling]. A relative one
// is resolved against dir. between is someFolders or anyFolders.
func compile(text, dir, between string) (pattern, error) {
	elements := strings.Split(path.Clean(text), "/")
	fixed := 0
	for fixed < len(elements) && !hasWildcard(elements[fixed]) {
		fixed++
	}
	p := pattern{prefix: strings.Join(elements[:fixed], "/")}
	if isRelative(text) {
		p.prefix = slashDir(filepath.Join(dir, filepath.FromSlash(p.prefix)))
	}
	elements = elements[fixed:]
	p.dots = strings.Count(strings.Join(elements, "/"), "...")
	if n := len(elements); n > 0 && elements[n-1] == "..." {
		p.tree = true
		elements = elements[:n-1]
	}
	if len(elements) == 0 {
		return p, nil
	}
	err := p.compileRest(elements, between)
	return p, err
}

// compileRest translates the elements from the first wildcard on. Each * is a
// capture. A regular expression keeps matching linear for any number of "...".
func (p *pattern) compileRest(elements []string, between string) (err error) {
	wildcards := strings.NewReplacer(`\.\.\.`, `.*`, `\*`, `([^/]*)`)
	var expr strings.Builder
	for _, e := range elements {
		if hasWildcard(e) {
			p.affixes += len(e) - strings.Count(e, "*") - len("...")*strings.Count(e, "...")
		} else {
			p.literals++
		}
		if e == "..." {
			expr.WriteString(between)
		} else {
			expr.WriteString("/" + wildcards.Replace(regexp.QuoteMeta(e)))
		}
	}
	if p.tree {
		expr.WriteString(anyFolders)
	}
	p.rest, err = regexp.Compile("(?s)^" + expr.String() + "$")
	return err
}

// checkSpelling refuses what could only ever match nothing.
func checkSpelling(text string) error {
	switch {
	case text == "":
		return errors.New("it is empty")
	case len(text) > maxPatternBytes:
		return fmt.Errorf("it is longer than %d bytes", maxPatternBytes)
	case isAbsolute(text):
		return errors.New("it is an absolute path; start with ./ for a folder relative to the config")
	case strings.Contains(text, "...."):
		return errors.New("it has more than three dots in a row")
	case strings.HasSuffix(text, "/..") && strings.Trim(text, "./") != "":
		return errors.New("it ends in two dots; the wildcard has three")
	}
	for _, r := range text {
		switch {
		case r == ' ' && isRelative(text) && !strings.Contains(text, " ./"):
			// A module's folder may have a space in its name.
		case r == ',' || unicode.IsSpace(r):
			return errors.New("it holds a comma or a space; write several selectors as a list: [a, b]")
		case strings.ContainsRune("?[]{}|^$()", r) && !isRelative(text), r == '{':
			return fmt.Errorf("it holds %q; the only wildcards are ... and *", r)
		case strings.ContainsRune("!\"'`:;<>=@#%&", r) && !isRelative(text), !unicode.IsGraphic(r), r == unicode.ReplacementChar,
			r > unicode.MaxASCII && !isRelative(text) && !unicode.In(r, unicode.L, unicode.M, unicode.N):
			return fmt.Errorf("it holds %q, which no package's path can", r)
		}
	}
	return nil
}

// slashDir spells an absolute folder the way patterns do: the root is "".
func slashDir(dir string) string {
	return strings.TrimSuffix(filepath.ToSlash(dir), "/")
}

// parent returns name without its last element.
func parent(name string) string {
	return name[:max(0, strings.LastIndexByte(name, '/'))]
}

// below returns the part of name after the pattern's prefix, from the slash on.
func (p *pattern) below(name string) (string, bool) {
	rest, ok := strings.CutPrefix(name, p.prefix)
	if !ok || rest == "" || rest[0] == '/' {
		return rest, ok
	}
	if p.prefix == "" {
		return "/" + rest, true
	}
	return "", false
}

func (p *pattern) match(name string) bool {
	rest, ok := p.below(name)
	if !ok || p.rest == nil {
		return ok && (p.tree || rest == "")
	}
	return p.rest.MatchString(rest)
}

// stars returns what each * stands for in a name that matches.
func (p *pattern) stars(name string) []string {
	if p.rest == nil {
		return nil
	}
	rest, _ := p.below(name)
	return p.rest.FindStringSubmatch(rest)[1:]
}

// vagueness says how loosely a term describes a package that it matches, as
// numbers to compare in order. First come the elements of the path that are left
// to wildcards. Among equals * beats "...", and then more text beside the wildcard.
func (t *Term) vagueness(n callgraph.Node) []int {
	if t.kind == kindOrigin {
		return []int{math.MaxInt}
	}
	p := &t.pattern
	name, _ := t.subject(n)
	rest, _ := p.below(name)
	return []int{strings.Count(rest, "/") - p.literals, min(p.dots, 1), -p.affixes}
}
