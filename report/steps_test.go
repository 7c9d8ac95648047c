package report

import (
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
