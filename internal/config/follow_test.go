package config

import (
	"encoding/binary"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/internal/config/selector"
)

func move(from, to string) selector.Move {
	return selector.Move{
		FromDir: filepath.Join(root, from), FromPath: "example.com/m/" + from,
		ToDir: filepath.Join(root, to), ToPath: "example.com/m/" + to,
	}
}

func follow(t *testing.T, text string, moves ...selector.Move) (edited, notes string) {
	t.Helper()
	c, err := Parse("c", root, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	data, noted := c.Follow([]byte(text), moves)
	return string(data), noted.Error()
}

func TestFollowChangesOnlyWhatMoves(t *testing.T) {
	// @ stands for the folder that moves.
	const template = `groups: {é: ./@/é, old: ./older/...}   # ./old stays in a comment
rules:
  - layers: [old, &a ./@/**, "!./@/x/*_mock", é]
    reason: ./old
  - forbid: {from: ['./@/mock_*.go', *a], to: [example.com/m/@, import:example.com/m/@/x/..., x.org/old]}
    except:
      - from: ./@
        to: ./new/old
exclude: [./@/gen/...]
affected: {files: ./@/schema.sql, packages: ./@}
`
	for _, text := range []string{template, "\uFEFF" + template, strings.ReplaceAll(template, "\n", "\r\n"), strings.ReplaceAll(template, "\n", "\r")} {
		got, notes := follow(t, strings.ReplaceAll(text, "@", "old"), move("old", "internal/new"))
		if diff := cmp.Diff(strings.ReplaceAll(text, "@", "internal/new"), got); diff != "" || notes != "" {
			t.Errorf("notes: %s\n(-want +got):\n%s", notes, diff)
		}
	}
}

func TestFollow(t *testing.T) {
	alone := move("a", "b")
	alone.Alone = true
	inUTF16 := encodeUTF16("\uFEFFexclude: ./a", binary.LittleEndian)
	for _, test := range []struct {
		text, want, note string
		moves            []selector.Move
	}{
		{"exclude: [./a, ./b]", "exclude: [./b, ./a]", "", []selector.Move{move("a", "b"), move("b", "a")}},
		{"exclude: [./a/x, ./a/y]", "exclude: [./c, ./b/y]", "", []selector.Move{move("a", "b"), move("a/x", "c")}},
		{"exclude: [./a, ./a/*.go, ./a/x]", "exclude: [./b, ./b/*.go, ./a/x]", "", []selector.Move{alone}},
		{"exclude: ./a/...", "exclude: ./a/...", `c:1:10: "./a/..." matches example.com/m/a, but not`, []selector.Move{alone}},
		{"exclude: [./..., ./a/*]", "exclude: [./..., ./a/*]", `c:1:18: "./a/*" matches`, []selector.Move{move("a/x", "x")}},
		{`exclude: "./\x61"`, `exclude: "./\x61"`, `c:1:10: write "./b" in place of "./a" by hand`, []selector.Move{move("a", "b")}},
		{inUTF16, inUTF16, `c:1:10: write "./b"`, []selector.Move{move("a", "b")}},
	} {
		got, notes := follow(t, test.text, test.moves...)
		if got != test.want || !strings.HasPrefix(notes, test.note) || test.note == "" && notes != "" {
			t.Errorf("%q gives %q and the notes %q; want %q and %q", test.text, got, notes, test.want, test.note)
		}
	}
}
