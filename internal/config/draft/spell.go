package draft

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/config/selector"
	"github.com/unknot-dev/unknot/internal/text/lazy"
)

// unspellable matches what a folder's name may hold and a pattern may not.
var unspellable = lazy.Regexp(`(?:[^\pL\pM\pN ._~+@#%&=!'()\[\]-]|\.{3,}| +\.?$|\.\.$)+`)

// Folder returns the pattern of the one package in a folder, given by its
// slash-separated path from the config. A * stands in for what cannot be spelt.
func Folder(rel string) string {
	elements := strings.Split(rel, "/")
	for i, name := range elements {
		if name != ".." {
			elements[i] = unspellable().ReplaceAllString(name, "*")
		}
	}
	if elements[0] == "." || elements[0] == ".." {
		return strings.Join(elements, "/")
	}
	return "./" + strings.Join(elements, "/")
}

// Tree returns the pattern of the packages in and below a folder.
func Tree(rel string) string { return Folder(rel) + "/..." }

// Names hands out valid, distinct names of groups.
type Names map[string]bool

// Claim returns an unused name that is as close as can be to the wanted one.
func (taken Names) Claim(wanted string) string {
	notInName := regexp.MustCompile(`[^\pL\pM\pN_./-]+|\.{3,}`)
	base := strings.Trim(notInName.ReplaceAllString(wanted, "-"), "./-")
	if base == "" {
		base = "group"
	} else if selector.CheckName(base) != nil {
		base += "-group"
	}
	name := base
	for i := 2; taken[name]; i++ {
		name = fmt.Sprintf("%s-%d", base, i)
	}
	taken[name] = true
	return name
}

// Exceptions returns few exceptions that let exactly the given imports pass,
// each a pair of selectors.
func Exceptions(imports [][2]string) []Exception {
	targets := map[string][]string{}
	for _, pair := range imports {
		targets[pair[0]] = append(targets[pair[0]], pair[1])
	}
	var exceptions []Exception
	for _, from := range slices.Sorted(maps.Keys(targets)) {
		to := slices.Compact(slices.Sorted(slices.Values(targets[from])))
		if i := slices.IndexFunc(exceptions, func(e Exception) bool { return slices.Equal(e.To, to) }); i >= 0 {
			exceptions[i].From = append(exceptions[i].From, from)
		} else {
			exceptions = append(exceptions, Exception{From: []string{from}, To: to})
		}
	}
	return exceptions
}

// Count returns a number with its noun, whose plural must end in s.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Enumerate returns "a, b and c", with a count in place of the end of a long list.
func Enumerate(names []string) string { return EnumerateFirst(names, 8) }

// EnumerateFirst is like [Enumerate], but starts to count after n names.
func EnumerateFirst(names []string, n int) string {
	if len(names) > n+1 {
		names = append(slices.Clip(names[:n]), fmt.Sprintf("%d more", len(names)-n))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return strings.Join(names, "")
}
