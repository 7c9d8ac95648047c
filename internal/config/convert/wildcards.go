package convert

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
)

// A spelling is one of the texts that a regular expression matches, with these
// marks in it. A * in it is any text without a slash.
const (
	anyText = "\x01"
	start   = "\x02"
	end     = "\x03"
)

// maxSpellings keeps a converted list short enough to read.
const maxSpellings = 64

// spellOut returns spellings that together match the same whole texts as expr
// finds a match in. It is not ok if there is no short list of them.
func spellOut(expr *regexp.Regexp) (spellings []string, ok bool) {
	tree, err := syntax.Parse(expr.String(), syntax.Perl)
	if err != nil {
		return nil, false
	}
	loose := spellTree(tree)
	for _, s := range loose {
		s = anyText + s + anyText
		var outside string
		if i := strings.LastIndex(s, start); i >= 0 {
			outside, s = s[:i], s[i+1:]
		}
		s, after, _ := strings.Cut(s, end)
		// No path has a backslash, or text beyond its ends.
		if strings.Trim(outside+after, "*"+anyText+start+end) == "" && !strings.Contains(s, `\`) {
			spellings = append(spellings, joinWildcards(s))
		}
	}
	return spellings, loose != nil
}

// joinWildcards makes one wildcard of each run of them.
func joinWildcards(spelling string) string {
	wildcardRun := regexp.MustCompile(`[*\x01]{2,}`)
	return wildcardRun.ReplaceAllStringFunc(spelling, func(run string) string {
		if strings.Contains(run, anyText) {
			return anyText
		}
		return "*"
	})
}

// spellTree returns nil for an expression that it cannot spell out.
func spellTree(re *syntax.Regexp) []string {
	switch re.Op {
	case syntax.OpEmptyMatch:
		return []string{""}
	case syntax.OpBeginText:
		return []string{start}
	case syntax.OpEndText:
		return []string{end}
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return []string{"."} // as in "_test.go"
	case syntax.OpLiteral:
		if re.Flags&syntax.FoldCase == 0 && !slices.ContainsFunc(re.Rune, isUnspellable) {
			return []string{string(re.Rune)}
		}
	case syntax.OpCharClass:
		return spellClass(re.Rune)
	case syntax.OpCapture:
		return spellTree(re.Sub[0])
	case syntax.OpStar, syntax.OpPlus:
		return spellRepeat(re.Sub[0])
	case syntax.OpQuest:
		return spellAlternatives([]*syntax.Regexp{{Op: syntax.OpEmptyMatch}, re.Sub[0]})
	case syntax.OpAlternate:
		return spellAlternatives(re.Sub)
	case syntax.OpConcat:
		return spellSequence(re.Sub)
	}
	return nil
}

func isUnspellable(r rune) bool { return r == '*' || unicode.IsControl(r) }

// spellClass takes the pairs of lowest and highest rune of a class.
func spellClass(ranges []rune) []string {
	var spellings []string
	for pair := range slices.Chunk(ranges, 2) {
		for r := pair[0]; r <= pair[1]; r++ {
			if len(spellings) == 10 || isUnspellable(r) {
				return nil
			}
			spellings = append(spellings, string(r))
		}
	}
	return spellings
}

func spellRepeat(repeated *syntax.Regexp) []string {
	switch {
	case repeated.Op == syntax.OpAnyChar || repeated.Op == syntax.OpAnyCharNotNL:
		return []string{anyText}
	case repeated.Op == syntax.OpCharClass && slices.Equal(repeated.Rune, []rune{0, '/' - 1, '/' + 1, unicode.MaxRune}):
		return []string{"*"}
	}
	return nil
}

func spellAlternatives(alternatives []*syntax.Regexp) []string {
	var all []string
	for _, re := range alternatives {
		spellings := spellTree(re)
		if spellings == nil || len(all)+len(spellings) > maxSpellings {
			return nil
		}
		all = append(all, spellings...)
	}
	return all
}

func spellSequence(parts []*syntax.Regexp) []string {
	heads := []string{""}
	for _, re := range parts {
		tails := spellTree(re)
		if tails == nil || len(heads)*len(tails) > maxSpellings {
			return nil
		}
		var longer []string
		for _, head := range heads {
			for _, tail := range tails {
				longer = append(longer, head+tail)
			}
		}
		heads = longer
	}
	return heads
}

// fileGlobs returns the globs of the Go files that a spelling matches. Both start
// with a slash, and in a glob ** is a whole element that stands for any number of folders.
func fileGlobs(spelling string) []string {
	left, right, ok := strings.Cut(spelling, anyText)
	switch {
	case strings.Contains(spelling, "//"):
		return nil
	case !ok:
		return endInGo(strings.ReplaceAll(spelling, "/**/**/", "/**/"))
	case right == "" && strings.HasSuffix(left, ".go"):
		return []string{left}
	case strings.HasPrefix(right, "/"):
		return fileGlobs(left + "*/**" + right)
	case strings.HasSuffix(left, "/"):
		return fileGlobs(left + "**/*" + right)
	}
	return append(fileGlobs(left+"*"+right), fileGlobs(left+"*/**/*"+right)...)
}

// endInGo narrows a glob to the names that end in .go.
func endInGo(glob string) []string {
	switch {
	case strings.HasSuffix(glob, ".go"):
		return []string{glob}
	case strings.HasSuffix(glob, ".go*"):
		return []string{strings.TrimSuffix(glob, "*")}
	case strings.HasSuffix(glob, ".*"):
		return []string{strings.TrimSuffix(glob, "*") + "go", glob + ".go"}
	case strings.HasSuffix(glob, "*"):
		return []string{glob + ".go"}
	}
	return nil
}

// globExpr returns the regular expression of a glob in which * and ? stay
// within one element and ** does not. With braces, {a,b} is a or b.
func globExpr(glob string, braces bool) string {
	globToken := regexp.MustCompile(`(?s)\*\*|\\.|\[[^\]]+\]|.`)
	depth := 0
	return globToken.ReplaceAllStringFunc(glob, func(token string) string {
		switch {
		case token == "**":
			return ".*"
		case token == "*":
			return "[^/]*"
		case token == "?":
			return "[^/]"
		case len(token) > 1 && token[0] == '[':
			return strings.Replace(token, "[!", "[^", 1)
		case braces && token == "{":
			depth++
			return "(?:"
		case depth > 0 && token == ",":
			return "|"
		case depth > 0 && token == "}":
			depth--
			return ")"
		}
		return regexp.QuoteMeta(strings.TrimPrefix(token, `\`))
	})
}
