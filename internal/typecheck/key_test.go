package typecheck

import (
	"strings"
	"testing"

	"github.com/unknot-dev/unknot/internal/typecheck/cache"
)

func TestOnlyABuildIDStandsForTheRestOfAProgram(t *testing.T) {
	keyOf := func(id, end string) cache.Key {
		key, err := programKey(strings.NewReader("Go\x00\x00" + id + strings.Repeat("\x00", 64<<10) + end))
		if err != nil {
			t.Fatal(err)
		}
		return key
	}
	actions := strings.Repeat(strings.Repeat("a", 20)+"/", 3)
	first, second := actions+strings.Repeat("1", 20), actions+strings.Repeat("2", 20)
	if keyOf(first, "x") != keyOf(first, "y") || keyOf(first, "x") == keyOf(second, "x") {
		t.Error("the key does not go by the build id")
	}
	if keyOf("redacted", "x") == keyOf("redacted", "y") {
		t.Error("two programs with an id that the builder chose have one key")
	}
}
