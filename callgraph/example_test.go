package callgraph_test

import (
	"context"
	"fmt"
	"log"
	"path"

	"github.com/unknot-dev/unknot/callgraph"
)

func ExampleProject_Graph() {
	ctx := context.Background()
	project, err := callgraph.Open(ctx, callgraph.Config{Dir: "../testdata/shop"})
	if err != nil {
		log.Fatal(err)
	}
	g, err := project.Graph(ctx, callgraph.LevelPackage)
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range g.Edges {
		fmt.Println(path.Base(g.Nodes[e.From].Name), "->", path.Base(g.Nodes[e.To].Name))
	}
	// Output:
	// billing -> money
	// billing -> user
	// shop -> order
	// order -> billing
	// order -> money
	// user -> money
	// user -> order
}

func ExampleGraph_Lift() {
	nodes := []callgraph.Node{{Name: "app/web/login"}, {Name: "app/store/sql"}}
	g := callgraph.New(callgraph.LevelPackage, nodes, []callgraph.Edge{{From: 0, To: 1}})
	folders := g.Lift(callgraph.LevelDir)
	for _, e := range folders.Edges {
		fmt.Println(folders.Nodes[e.From].Name, "->", folders.Nodes[e.To].Name)
	}
	// Output: app/web -> app/store
}
