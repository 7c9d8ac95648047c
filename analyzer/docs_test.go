package analyzer_test

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/unknot-dev/unknot/internal/check/baseline"
	"github.com/unknot-dev/unknot/internal/config"
)

var (
	yamlBlock   = regexp.MustCompile("(?s)```yaml\n(.*?)```")
	recipeRow   = regexp.MustCompile("(?m)^\\| `(.+?)` \\| `(.+?)` \\| `?([a-z]*)`? ?\\|$")
	recipeGoMod = regexp.MustCompile("`([\\w/]+)/go.mod`")
)

func readPage(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("..", "docs", name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// TestRecipes builds each recipe's project, with a file for each row of its table.
func TestRecipes(t *testing.T) {
	const module = "example.com/shop"
	for _, section := range strings.Split(readPage(t, "recipes.md"), "\n## ")[1:] {
		title, _, _ := strings.Cut(section, "\n")
		t.Run(title, func(t *testing.T) {
			files := map[string]string{config.FileName: yamlBlock.FindStringSubmatch(section)[1]}
			for _, m := range recipeGoMod.FindAllStringSubmatch(section, -1) {
				files[m[1]+"/go.mod"] = "module " + module + "/" + m[1]
			}
			if len(files) == 1 {
				files["go.mod"] = "module " + module
			}
			want := map[string]string{}
			rows := recipeRow.FindAllStringSubmatch(section, -1)
			for i, row := range rows {
				file := row[1]
				if !strings.HasSuffix(file, ".go") {
					file = path.Join(file, fmt.Sprintf("row%d.go", i+1))
				}
				files[file] = fmt.Sprintf("package p\nimport _ %q\n", row[2])
				if dir, ok := strings.CutPrefix(row[2], module+"/"); ok {
					files[dir+"/p.go"] = "package p\n"
				}
				if row[3] != "" {
					want[path.Base(file)] = row[3]
				}
			}
			if lines := strings.Count(section, "\n| `"); len(rows) != lines || len(want) == 0 {
				t.Fatalf("read %d of %d rows", len(rows), lines)
			}
			broken := map[string]string{}
			for _, f := range checkFiles(t, files) {
				broken[filepath.Base(f.File)] += f.Rule
			}
			if diff := cmp.Diff(want, broken); diff != "" {
				t.Errorf("(-page +findings):\n%s", diff)
			}
		})
	}
}

func TestConfigPageParses(t *testing.T) {
	blocks := yamlBlock.FindAllStringSubmatch(readPage(t, "config.md"), -1)
	for _, block := range blocks {
		if _, err := config.Parse("config.md", t.TempDir(), []byte(block[1])); err != nil {
			t.Error(err)
		}
	}
	if len(blocks) == 0 {
		t.Error("the page has no example")
	}
}

func TestBaselinePageShowsWhatIsWritten(t *testing.T) {
	example := yamlBlock.FindStringSubmatch(readPage(t, "baseline.md"))[1]
	b, err := baseline.Parse("baseline.md", []byte(example))
	if err != nil {
		t.Fatal(err)
	}
	if written := string(b.Format()); !strings.HasSuffix(written, "\n"+example) {
		t.Errorf("the example is written as:\n%s", written)
	}
}
