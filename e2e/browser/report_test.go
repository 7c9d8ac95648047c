// Package browser tests the HTML report in headless Chromium.
package browser

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"golang.org/x/tools/txtar"
)

// shop unpacks the example project, and returns its directory.
func shop(t *testing.T) string {
	t.Helper()
	archive, err := txtar.ParseFile(filepath.Join("testdata", "shop.txtar"))
	if err != nil {
		t.Fatal(err)
	}
	files, err := txtar.FS(archive)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	return dir
}

func write(t *testing.T, dir, name, content string) string {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

func openGraph(t *testing.T, graph string) page {
	t.Helper()
	return open(t, write(t, t.TempDir(), "graph", graph), "--graph", "graph")
}

func TestFoldersOpenAndClose(t *testing.T) {
	p := open(t, shop(t))
	p.has(8, ".box.node", "")
	p.click("button", "Close folders")
	p.has(1, ".box.node", "")
	p.has(1, "#marks .violation", "store → web")
	p.click(".box.folder", "shop/domain")
	p.has(3, ".box.in-cycle", "")
	p.has(1, "#marks .cut", "domain/user → domain/order")
	p.click(".box.folder", "shop/domain")
	p.has(0, ".box.in-cycle", "")
}

func TestAnEdgeShowsItsFilesAndSymbols(t *testing.T) {
	p := open(t, shop(t))
	p.click("#links .edge", "domain/order → domain/billing")
	p.has(1, "#panel li", "domain/order/order.go:3")
	p.has(1, "#panel li", "Charge")
	p.has(1, "#panel li", "Invoice")
}

func TestSearchOpensTheWayToANodeOrSymbol(t *testing.T) {
	p := open(t, shop(t))
	p.click("button", "Close folders")
	p.search("SESS")
	p.has(1, ".box.chosen:focus", "web/session")
	p.has(2, "#traces .edge", "→ web/session")
	p.search("lookup")
	p.has(1, "#panel h2", "domain/billing → domain/user")
	p.do(chromedp.Evaluate[chromedp.Void]("history.back()"))
	p.has(1, "#panel h2", "web/session")
}

func TestFindingsAndCycles(t *testing.T) {
	p := open(t, shop(t))
	p.click("#tabs a", "Findings")
	p.click(".card", "forbid")
	p.has(1, "#panel p", "</script><img src=x")
	p.has(0, "img", "")
	p.has(1, "#traces .violation", "store/cache → web/session")
	p.click("#tabs a", "Cycles")
	p.click(".card", "Cut domain/user → domain/order")
	p.has(1, "#panel p", "The cut weighs 1, and none is lighter")
	p.has(3, "#traces .edge", "")
}

func TestKeyboard(t *testing.T) {
	p := open(t, shop(t))
	p.press(kb.ArrowDown, kb.ArrowDown, kb.Enter)
	p.has(1, `.box[aria-expanded="false"]:focus`, "shop/web")

	// In build order the cycle comes first: user, billing, order.
	p.press("m", kb.ArrowDown, kb.ArrowRight, kb.ArrowRight)
	p.has(1, "#matrix-status", "domain/user depends on domain/order")
	p.press(kb.Enter)
	p.has(1, "#panel p", "part of the cut")

	const background = "getComputedStyle(document.body).backgroundColor"
	before := await[string](p, background)
	p.press("t")
	await[bool](p, fmt.Sprintf("%s !== %q", background, before))
}

func TestOtherLevelsAndViews(t *testing.T) {
	dir := shop(t)
	open(t, dir, "--level", "dir").has(2, ".box.folder.in-cycle", "")
	open(t, dir, "--level", "module").has(1, ".box", "")
	open(t, dir, "--focus", "./store/cache", "--depth", "1").has(1, ".box.focus", "store/cache")

	write(t, dir, "domain/user/user.go", "package user\ntype Account int\nfunc Lookup() Account { return Lookup() }\n")
	p := open(t, dir, "--level", "func")
	p.click(".card", "infinite-recursion")
	p.has(1, "#traces .cut", "domain/user.Lookup → domain/user.Lookup")
}

func TestAnIncompleteReportSaysSo(t *testing.T) {
	p := open(t, write(t, shop(t), "web/api/broken.go", "package api\nimport (\n\t\"unclosed\n"))
	p.has(1, "#incomplete:not([hidden])", "incomplete")
	p.has(1, "#panel li", "web/api/broken.go")
}

func TestOddGraphs(t *testing.T) {
	p := openGraph(t, `"<img src=x>" "a&b=#c\n" __proto__ ""`)
	p.click(".box", `a&b=#c\n`)
	p.has(1, "#panel a", "<img src=x>")
	p.has(0, "img", "")

	p = openGraph(t, "")
	p.press(kb.ArrowDown, "m", kb.ArrowDown, "+", "p", "0")
	p.has(1, ".figures", "0nodes")
}

func TestALargeGraphStartsSmall(t *testing.T) {
	name := func(i int) string { return fmt.Sprintf("m/a%d/b%d/p%d", i/100, i/10%10, i) }
	var graph strings.Builder
	for i := 1; i < 2000; i++ {
		fmt.Fprintln(&graph, name(i), name(i/2), name(i*6/7))
	}
	p := openGraph(t, graph.String())
	p.has(20, ".box", "")
	p.search("p1234")
	p.has(40, ".box", "")
	await[bool](p, `(() => {
		const { x, y } = document.querySelector(".chosen").getBoundingClientRect();
		return document.elementFromPoint(x + 15, y + 8)?.closest(".chosen") != null;
	})()`)

	// No two labels overlap, however many folders are open.
	p.click("button", "Open folders")
	await[bool](p, `(() => {
		const all = [...document.querySelectorAll(".box > rect")].map((e) => e.getBoundingClientRect());
		const apart = (a, b) => a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top;
		return all.length > 200 && all.every((a, i) => all.slice(0, i).every((b) => apart(a, b)));
	})()`)
}
