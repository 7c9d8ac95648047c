package analyzer_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

// A test of five lines holds a project to its .unknot.yaml:
//
//	func TestArchitecture(t *testing.T) {
//		if err := analyzer.Enforce(t.Context(), analyzer.Options{Fast: true}); err != nil {
//			t.Fatal(err)
//		}
//	}
//
// This is what it says of a project whose lowest layer imports its highest.
func ExampleEnforce() {
	if err := analyzer.Enforce(context.Background(), analyzer.Options{Dir: "testdata/blog", Fast: true}); err != nil {
		fmt.Println(err)
	}
	// Output:
	// post/post.go:3: imports blog/web/html, but web is a layer above domain (layers, .unknot.yaml:6): Posts know nothing of pages.
}

// The project is read once, for the graph and for the findings.
func ExampleOpen() {
	ctx := context.Background()
	project, err := analyzer.Open(ctx, analyzer.Options{Dir: "testdata/blog", Fast: true})
	if err != nil {
		log.Fatal(err)
	}
	groups, err := project.Graph(ctx, callgraph.LevelGroup)
	if err != nil {
		log.Fatal(err)
	}
	for _, cycle := range analyzer.NewShape(groups, scc.Default).Cycles() {
		fmt.Println("cycle among", cycle.Nodes, "- cut", cycle.Cut[0].From, "->", cycle.Cut[0].To)
	}
	result, err := project.Check(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range result.Findings {
		fmt.Println(f.Rule, f.Nodes)
	}
	// Output:
	// cycle among [domain web] - cut domain -> web
	// layers [blog/post blog/web/html]
}

func ExampleConfigError() {
	_, err := analyzer.Check(context.Background(), analyzer.Options{Dir: "testdata/blog", Config: "misspelt.yaml", Fast: true})
	if faulty, ok := errors.AsType[*analyzer.ConfigError](err); ok {
		for _, m := range faulty.Mistakes {
			fmt.Println("line", m.Line, m.Cause)
		}
	}
	// Output:
	// line 2 "./psot" matches no package; did you mean "./post"?
}
