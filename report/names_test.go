package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestNamesLoseTheFoldersThatTheyShare(t *testing.T) {
	for names, want := range map[string]string{
		"x.org/m/a x.org/m/ab":               "a ab",
		"x.org/m x.org/m/a":                  "m m/a",
		"x.org/m/a fmt":                      "x.org/m/a fmt",
		"(*x.org/m/p.T).M x.org/m/p.f$1":     "(*p.T).M p.f$1",
		"x.org/m/v2.Run (x.org/m/v2.T).Stop": "m/v2.Run (m/v2.T).Stop",
		"x.org/m/v2/a x.org/m/v2/v3x":        "a v3x",
	} {
		list := strings.Fields(names)
		if got := strings.Join(sharedPrefix(list).trimAll(list), " "); got != want {
			t.Errorf("%s became %s, want %s", names, got, want)
		}
	}
}

func TestAFewOutsidersLeaveTheRootAlone(t *testing.T) {
	names := []string{"tools", "example.com/m"}
	for i := range 9 {
		names = append(names, fmt.Sprint("example.com/m/p", i))
	}
	if got, want := rootOf(names).shortenAll(names[:3]), []string{"tools", ".", "./p0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := rootOf(names[:4]).shortenAll(names[:4]); !slices.Equal(got, names[:4]) {
		t.Errorf("with a quarter outside, got %q", got)
	}
}
