package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/analyzer"
	"github.com/unknot-dev/unknot/callgraph"
	"github.com/unknot-dev/unknot/scc"
)

var callAlgorithms = []string{"vta", "rta", "cha", "static"}

func callsFlag() cli.Flag {
	return &cli.StringFlag{Name: "calls", Usage: "`HOW` to resolve calls: " + alternatives(callAlgorithms), Value: callAlgorithms[0]}
}

// levelFlags returns the flags that choose a graph of Go code.
func levelFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "level", Usage: "what a node is, one `LEVEL` of " + alternatives(callgraph.Levels()), Value: string(callgraph.LevelPackage)},
		&cli.BoolFlag{Name: "tests", Usage: "include test files"},
		&cli.BoolFlag{Name: "deps", Usage: "include dependencies and the standard library"},
		callsFlag(),
	}
}

// graphFlags returns the flags of every command that works on one graph.
func graphFlags() []cli.Flag {
	var algorithms []string
	for _, a := range scc.Algorithms() {
		algorithms = append(algorithms, a.String())
	}
	return append(levelFlags(),
		&cli.StringFlag{Name: "graph", Usage: "read a graph in digraph's text format from `FILE` (- for standard input) in place of Go code", TakesFile: true},
		&cli.StringFlag{Name: "algorithm", Usage: "find strong components by `NAME`: " + alternatives(algorithms), Value: scc.Default.String()},
		&cli.BoolFlag{Name: "verify", Usage: "have an independent checker confirm the strong components"},
	)
}

// loadGraph returns the graph that the flags ask for, and its project, which is
// nil under --graph.
func (in *invocation) loadGraph(ctx context.Context, patterns []string) (g *callgraph.Graph, p *analyzer.Project, err error) {
	if _, err := in.algorithm(); err != nil {
		return nil, nil, err
	}
	if in.IsSet("graph") {
		g, err = in.readGraph(ctx, patterns)
	} else {
		g, p, err = in.buildGraph(ctx, patterns, in.Bool("deps"))
	}
	// A command earlier in a pipeline may have failed, or the code be for another platform.
	if err == nil && len(g.Nodes) == 0 && len(g.Skipped) == 0 {
		in.progress.stop()
		fmt.Fprintln(os.Stderr, "unknot: the graph is empty")
	}
	return g, p, err
}

func (in *invocation) buildGraph(ctx context.Context, patterns []string, deps bool) (*callgraph.Graph, *analyzer.Project, error) {
	p, level, err := in.openAtLevel(ctx, patterns, deps)
	if err != nil {
		return nil, nil, err
	}
	g, err := p.Graph(ctx, level)
	return g, p, err
}

// openAtLevel opens the project for the graph of --level. A check of it takes
// types only if that level does.
func (in *invocation) openAtLevel(ctx context.Context, patterns []string, deps bool) (*analyzer.Project, callgraph.Level, error) {
	level, err := oneOf(in.Command, "level", callgraph.Levels())
	if err != nil {
		return nil, "", err
	}
	opts, err := in.checkOptions()
	if err != nil {
		return nil, "", err
	}
	opts.Patterns = patterns
	opts.Tests = in.Bool("tests")
	opts.Deps = deps
	opts.Fast = !level.NeedsTypes()
	p, err := analyzer.Open(ctx, opts)
	return p, level, err
}

func (in *invocation) readGraph(ctx context.Context, patterns []string) (*callgraph.Graph, error) {
	if len(patterns) > 0 {
		return nil, fmt.Errorf("--graph takes the place of packages; drop %s", patterns[0])
	}
	for _, flag := range []string{"level", "tests", "deps", "calls"} {
		if in.IsSet(flag) {
			return nil, fmt.Errorf("--%s is for Go code, and does not go with --graph", flag)
		}
	}
	switch name := in.String("graph"); name {
	case "":
		return nil, errors.New("--graph takes a file, or - for standard input")
	case "-":
		in.progress.stop() // the user may be typing
		return callgraph.Parse("standard input", interruptible(ctx, os.Stdin))
	default:
		f, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer func() { _ = f.Close() }()
		in.progress.set("reading " + name)
		return callgraph.Parse(name, f)
	}
}

// interruptible returns a reader of r that fails as soon as ctx is done.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	out, in := io.Pipe()
	context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(in, r)
		in.CloseWithError(err)
	}()
	return out
}

func (in *invocation) algorithm() (scc.Algorithm, error) {
	a, err := scc.ParseAlgorithm(in.String("algorithm"))
	if err != nil {
		return a, fmt.Errorf("--algorithm: %w", err)
	}
	return a, nil
}

// shape finds the strong components of g, and has them checked if --verify asks.
func (in *invocation) shape(g *callgraph.Graph) (*analyzer.Shape, error) {
	algorithm, err := in.algorithm()
	if err != nil {
		return nil, err
	}
	in.progress.set("analysing the graph")
	shape := analyzer.NewShape(g, algorithm)
	if in.Bool("verify") {
		if err := shape.Verify(); err != nil {
			return nil, fmt.Errorf("--verify: the result of %s is wrong: %w", algorithm, err)
		}
		in.progress.stop()
		fmt.Fprintf(os.Stderr, "unknot: verified the strong components that %s found\n", algorithm)
	}
	return shape, nil
}
