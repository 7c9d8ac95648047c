package terminal

import "testing"

func TestSafe(t *testing.T) {
	for text, want := range map[string]string{
		"plain \\ café 世界":   "plain \\ café 世界",
		"a\nb\r\x1b[2J\x7f":  `a\nb\r\x1b[2J\x7f`,
		"\u009b\u202e\xff é": `\u009b\u202e\xff é`,
	} {
		if got := Safe(text); got != want {
			t.Errorf("Safe(%q) = %s, want %s", text, got, want)
		}
	}
}
