package report_test

import (
	"context"
	"log"
	"os"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/report"
	"github.com/unknot-dev/unknot/scc"
)

func ExampleCycles() {
	const dir = "../testdata/shop"
	ctx := context.Background()
	project, err := callgraph.Open(ctx, callgraph.Config{Dir: dir})
	if err != nil {
		log.Fatal(err)
	}
	g, err := project.Graph(ctx, callgraph.LevelDir)
	if err != nil {
		log.Fatal(err)
	}
	cycles := analyzer.NewShape(g, scc.Default).Cycles()
	if err := report.Cycles(os.Stdout, g.Level, cycles, report.Options{Dir: dir}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// cycle among 3 directories under example.com/shop
	//     user     -> order    user/history.go:3    order.ID
	//     order    -> billing  order/order.go:5     billing.Charge, billing.Invoice, billing.Refund
	//     billing  -> user     billing/charge.go:6  user.Account, user.Lookup
	//   cheapest cut: user -> order, which names order.ID (user/history.go:7)
	//   `unknot fix --level dir` plans a remedy
	//
	// 1 cycle
}
