package spell

import "testing"

func TestNearest(t *testing.T) {
	candidates := []string{"domain", "web", "store", "stores", "layers"}
	for word, want := range map[string]string{
		"domian": "domain",
		"Domain": "domain",
		"wbe":    "web",
		"stor":   "store",
		"storse": "store",
		"layer":  "layers",
		"cmd":    "",
		"":       "",
	} {
		got, ok := Nearest(word, candidates)
		if got != want || ok != (want != "") {
			t.Errorf("Nearest(%q) = %q, %v; want %q", word, got, ok, want)
		}
	}
}
