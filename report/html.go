package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"

	"github.com/unknot-dev/unknot/analyzer"
)

//go:embed page
var pageFiles embed.FS

// The scripts are joined into one module, so each sees the names of the others.
// What one runs as it loads may use only those before it.
var (
	pageScripts = []string{
		"dom.js", "model.js", "route.js", "layout.js", "curves.js", "camera.js",
		"picture.js", "explore.js", "matrix.js", "panel.js", "search.js", "main.js",
	}
	pageStyles = []string{"page.css", "picture.css"}
)

// graphHTML writes a page that needs no other file. Its content security
// policy lets it run its own script and styles, and load nothing.
func graphHTML(w io.Writer, p *analyzer.Picture, opts Options) error {
	page, err := template.ParseFS(pageFiles, "page/page.html")
	if err != nil {
		return err
	}
	script, err := joinPageFiles(pageScripts)
	if err != nil {
		return err
	}
	style, err := joinPageFiles(pageStyles)
	if err != nil {
		return err
	}
	data := newPageData(p, opts)
	return page.Execute(w, struct {
		Title, Policy string
		Script        template.JS
		Style         template.CSS
		Data          *pageData
	}{
		Title:  data.title,
		Policy: fmt.Sprintf("default-src 'none'; img-src data:; script-src %s; style-src %s", policyHash(script), policyHash(style)),
		Script: template.JS(script),
		Style:  template.CSS(style),
		Data:   data,
	})
}

func joinPageFiles(names []string) (string, error) {
	var joined strings.Builder
	for _, name := range names {
		text, err := pageFiles.ReadFile("page/" + name)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&joined, "\n%s", text)
	}
	return joined.String(), nil
}

func policyHash(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
