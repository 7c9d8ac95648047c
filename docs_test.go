package main

import (
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n\\$ (?:unknot|go run \\.) ([^\n]*)\n(.*?)```")
	codeText     = regexp.MustCompile("(?s)```.*?```|`[^`\n]+`")
	commandLine  = regexp.MustCompile(`(?m)(?:^|[ \x60])unknot ([a-z]+)(?m:$|\x60|( [^\n|#\x60]*))`)
	longFlag     = regexp.MustCompile(` (--[a-z-]+)`)
	localLink    = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation  = regexp.MustCompile(`[^\pL\pN _-]`)
)

// manual returns the text of the README and of each page, by path.
func manual(t *testing.T) map[string]string {
	t.Helper()
	names, _ := filepath.Glob(filepath.Join("docs", "*.md"))
	pages := map[string]string{}
	for _, name := range append(names, "README.md") {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		pages[name] = string(text)
	}
	return pages
}

// TestManualShowsRealOutput runs each console block from the top of the
// repository. UNKNOT_UPDATE=1 rewrites the output in it.
func TestManualShowsRealOutput(t *testing.T) {
	t.Setenv("UNKNOT_CACHE", t.TempDir())
	for name, page := range manual(t) {
		if shown, found := strings.Count(page, "```console"), len(consoleBlock.FindAllString(page, -1)); shown != found {
			t.Errorf("%s: only %d of %d console blocks can be run", name, found, shown)
		}
		fresh := consoleBlock.ReplaceAllStringFunc(page, func(block string) string {
			m := consoleBlock.FindStringSubmatch(block)
			out, _ := exec.Command("unknot", strings.Fields(m[1])...).CombinedOutput() // findings are no failure
			return strings.TrimSuffix(block, m[2]+"```") + string(out) + "```"
		})
		if os.Getenv("UNKNOT_UPDATE") != "" {
			if err := os.WriteFile(name, []byte(fresh), 0o666); err != nil {
				t.Fatal(err)
			}
		} else if diff := cmp.Diff(page, fresh); diff != "" {
			t.Errorf("%s (-shown +real):\n%s", name, diff)
		}
	}
}

func TestManualUsesRealCommandsAndFlags(t *testing.T) {
	for name, page := range manual(t) {
		for _, mistake := range commandMistakes(page) {
			t.Errorf("%s: %s", name, mistake)
		}
	}
}

func TestWrongCommandsAndFlagsAreNoticed(t *testing.T) {
	page := "Run `unknot frobnicate`, or `unknot cycles --level dir --sideways`.\n\n```sh\nunknot check\nunknot twirl\n```\n"
	want := []string{"there is no command frobnicate", "unknot cycles has no flag --sideways", "there is no command twirl"}
	if diff := cmp.Diff(want, commandMistakes(page)); diff != "" {
		t.Error(diff)
	}
}

// commandMistakes holds the command lines in a page's code against the help.
func commandMistakes(page string) (mistakes []string) {
	code := strings.Join(codeText.FindAllString(page, -1), "\n")
	for _, m := range commandLine.FindAllStringSubmatch(code, -1) {
		command, arguments := m[1], m[2]
		help := helpOf(command)
		if help == "" {
			mistakes = append(mistakes, "there is no command "+command)
			continue
		}
		for _, flag := range longFlag.FindAllStringSubmatch(arguments, -1) {
			if !regexp.MustCompile(`(?m)^ +` + flag[1] + `[ ,]`).MatchString(help) {
				mistakes = append(mistakes, "unknot "+command+" has no flag "+flag[1])
			}
		}
	}
	return mistakes
}

var helpTexts = map[string]string{}

// helpOf returns the help of a command, or "" if there is no such command.
func helpOf(command string) string {
	if _, isKnown := helpTexts[command]; !isKnown {
		out, _ := exec.Command("unknot", "help", command).Output() // a failure prints nothing here
		helpTexts[command] = string(out)
	}
	return helpTexts[command]
}

func TestManualLinksLeadSomewhere(t *testing.T) {
	pages := manual(t)
	anchors := map[string]bool{}
	for name, page := range pages {
		for _, m := range heading.FindAllStringSubmatch(page, -1) {
			anchors[name+"#"+strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-")] = true
		}
		if link := "(" + filepath.ToSlash(name) + ")"; name != "README.md" && !strings.Contains(pages["README.md"], link) {
			t.Errorf("the README does not list %s", name)
		}
	}
	for name, page := range pages {
		for _, m := range localLink.FindAllStringSubmatch(codeText.ReplaceAllString(page, ""), -1) {
			target := name
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(name), m[1])
			}
			if _, err := os.Stat(target); err != nil || m[2] != "" && !anchors[target+"#"+m[2]] {
				t.Errorf("%s: the link %s leads nowhere", name, m[0][1:])
			}
		}
	}
}

func TestArchitectureNamesEveryPackage(t *testing.T) {
	out, err := exec.Command("go", "list", "-find", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	page := manual(t)[filepath.Join("docs", "architecture.md")]
	for _, pkg := range strings.Fields(string(out))[1:] { // the first is main.go's
		if !regexp.MustCompile("[`/]" + path.Base(pkg) + "`").MatchString(page) {
			t.Errorf("architecture.md leaves out %s", pkg)
		}
	}
}
