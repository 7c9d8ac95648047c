package browser

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// patience bounds every wait. It is long because a busy machine is no fault.
const patience = time.Minute

var (
	unknot  string          // the binary under test
	browser context.Context // of the one browser that the tests share
)

func TestMain(m *testing.M) {
	if err := runTests(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func runTests(m *testing.M) error {
	dir, err := os.MkdirTemp("", "unknot")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	unknot = filepath.Join(dir, "unknot.exe")
	if out, err := exec.Command("go", "build", "-C", "../..", "-o", unknot, ".").CombinedOutput(); err != nil {
		return fmt.Errorf("building unknot: %w\n%s", err, out)
	}

	// The sandbox does not start as root, which is how containers run tests.
	allocator, stop := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:], chromedp.NoSandbox)...)
	defer stop()
	browser, stop = chromedp.NewContext(allocator)
	defer stop()
	if err := chromedp.Do(browser); err != nil {
		return fmt.Errorf("starting Chromium, which must be on PATH: %w", err)
	}
	m.Run()
	return nil
}

// A page is a report open in a tab.
type page struct {
	*testing.T
	tab context.Context
}

// open runs `unknot graph` in dir and loads its report. The test fails if the
// page ever writes to the console or requests anything but itself.
func open(t *testing.T, dir string, args ...string) page {
	t.Helper()
	file := filepath.Join(t.TempDir(), "report.html")
	out, err := exec.Command(unknot, append([]string{"graph", "-C", dir, "--format", "html", "-o", file}, args...)...).CombinedOutput()
	if _, missing := os.Stat(file); missing != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")}).String()

	var mu sync.Mutex
	var faults []string
	loaded := false
	tab, closeTab := chromedp.NewContext(browser, chromedp.WithListener(func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if e.Request.URL == address {
				loaded = true
			} else if !strings.HasPrefix(e.Request.URL, "data:") {
				faults = append(faults, "request for "+e.Request.URL)
			}
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown, *log.EventEntryAdded:
			text, _ := json.Marshal(e)
			faults = append(faults, string(text))
		}
	}))
	t.Cleanup(func() {
		closeTab()
		mu.Lock()
		defer mu.Unlock()
		if !loaded {
			t.Error("requests were not being watched")
		}
		for _, fault := range faults {
			t.Error(fault)
		}
	})
	p := page{t, tab}
	p.do(chromedp.EmulateViewport(1300, 800), chromedp.Navigate(address))
	return p
}

func (p page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.tab, actions...); err != nil {
		p.Fatal(err)
	}
}

func (p page) press(keys ...string) {
	p.Helper()
	p.do(chromedp.KeyEvent(strings.Join(keys, "")))
}

// search looks for a text by keyboard, and takes the first match. Unlike a real
// keyboard, the driver also types the slash that opens the search.
func (p page) search(text string) {
	p.Helper()
	p.press("/", kb.Backspace, text, kb.Enter)
}

// await returns the value of an expression as soon as it is truthy.
func await[T any](p page, expression string) T {
	p.Helper()
	value, err := chromedp.Run(p.tab, chromedp.Poll[T](expression,
		chromedp.WithPollingTimeout(patience), chromedp.WithPollingInterval(20*time.Millisecond)))
	if err != nil {
		shown, _ := chromedp.Run(p.tab, chromedp.Evaluate[string]("document.body.innerText"))
		p.Fatalf("%s: %v\nThe page shows:\n%.2000s", expression, err, shown)
	}
	return value
}

// matching returns an expression for the elements that match a selector and hold a text.
func matching(selector, text string) string {
	return fmt.Sprintf("[...document.querySelectorAll(%q)].filter((e) => e.textContent.includes(%q))", selector, text)
}

// has waits until n elements match a selector and hold a text.
func (p page) has(n int, selector, text string) {
	p.Helper()
	await[bool](p, fmt.Sprintf("%s.length === %d", matching(selector, text), n))
}

// click clicks the mouse on the middle of an element, or halfway along an
// edge, once the picture is at rest.
func (p page) click(selector, text string) {
	p.Helper()
	point := await[struct{ X, Y float64 }](p, `(() => {
		const [element] = `+matching(selector, text)+`;
		if (!element || document.getAnimations().length > 0) return null;
		const line = element.querySelector(".line");
		if (line) {
			const { x, y } = line.getPointAtLength(line.getTotalLength() / 2).matrixTransform(line.getScreenCTM());
			return { X: x, Y: y };
		}
		const { x, y, width, height } = element.getBoundingClientRect();
		return { X: x + width / 2, Y: y + height / 2 };
	})()`)
	p.do(chromedp.MouseClickXY(point.X, point.Y))
}
