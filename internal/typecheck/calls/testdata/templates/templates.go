// Package templates has functions that a template calls, and that run one.
package templates

import (
	html "html/template"
	"io"
	"maps"
	"text/template"
)

type site struct {
	pages map[string]*html.Template
	level int
}

func (s *site) load(name, text string) {
	s.pages[name] = html.Must(html.New(name).Funcs(s.funcs()).Parse(text))
}

func (s *site) funcs() map[string]any {
	all := map[string]any{"shallow": s.shallow}
	maps.Copy(all, map[string]any{"partial": s.partial})
	return all
}

func (s *site) partial(name string) error {
	return s.pages[name].Execute(io.Discard, nil) // all: (*site).partial -> (*site).partial callback? // recursive: (*site).partial -> (*site).shallow callback?
}

func (s *site) shallow(name string) error {
	s.level++
	defer func() { s.level-- }()
	if s.level > 10 {
		return io.EOF
	}
	return s.partial(name) // recursive: (*site).shallow -> (*site).partial static
}

func includer(t *template.Template) func(string) error {
	return func(name string) error {
		return t.ExecuteTemplate(io.Discard, name, nil) // all: includer$1 -> includer$1 callback?
	}
}

func withInclude() *template.Template {
	t := template.New("")
	funcs := template.FuncMap{}
	funcs["include"] = includer(t)
	t.Funcs(funcs)
	return t
}

// A function that runs another template, which has no such function.
var (
	footer = template.Must(template.New("").Parse("the end"))
	letter = template.New("").Funcs(template.FuncMap{"footer": writeFooter})
)

func writeFooter() error { return footer.Execute(io.Discard, nil) }

// One that runs the template on a stack of its own.
func spawns() {
	t := template.New("")
	t.Funcs(template.FuncMap{"later": func() int {
		go t.Execute(io.Discard, nil)
		return 0
	}})
}
