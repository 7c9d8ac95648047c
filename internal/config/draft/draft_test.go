package draft

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/internal/config"
)

// Whatever a folder is called, its group can be read back and holds it.
func TestAwkwardFolders(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a", "b")
	for _, rel := range []string{
		".", "..", "../..", "../x", "std", "true", "1.5", "a b", "a ", "a ./b", "a,b", "{a}", "[a]", "a*", "a**b", "a: b", "a #b",
		"!a", "a....b", "a..", "…", "é/日本", "a\nb", "a\u2028b", "\"a\"", "-", "a\xffb",
	} {
		for _, pattern := range []string{Folder(rel), Tree(rel)} {
			name := Names{}.Claim(rel)
			c := Config{
				Dir: dir, Header: []string{rel}, Groups: []Group{{Name: name, Packages: []string{pattern}}},
				Rules: []Rule{{Kind: config.Forbid, From: []string{name}, To: []string{"os"}, Reason: rel, Comment: []string{rel}}},
			}
			parsed, err := c.Parse()
			if err != nil {
				t.Errorf("%q: %v", rel, err)
			} else if !parsed.Rules[0].From.Match(callgraph.Node{Dir: filepath.Join(dir, rel)}) {
				t.Errorf("%s does not match %q", pattern, rel)
			}
		}
	}
}

func TestLongListsWrap(t *testing.T) {
	long := strings.Fields(strings.Repeat("example.com/some/path ", 20))
	c := Config{Dir: t.TempDir(), Exclude: long, Rules: []Rule{{
		Kind: config.Allow, From: long, To: long, Comment: []string{strings.Join(long, " ")}, Except: []Exception{{From: long, To: long}},
	}}}
	for line := range strings.Lines(string(c.Bytes())) {
		if len(line) > width+1 {
			t.Errorf("too long: %s", line)
		}
	}
	parsed, err := c.Parse()
	if err != nil {
		t.Fatal(err)
	}
	if r := parsed.Rules[0]; len(r.From) != len(long) || len(r.To) != len(long) || len(r.Except[0].To) != len(long) || len(parsed.Exclude) != len(long) {
		t.Errorf("items were lost from\n%s", c.Bytes())
	}
}
