package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/mattn/go-colorable"
	"github.com/mattn/go-isatty"
	"github.com/urfave/cli/v3"

	"github.com/unknot-dev/unknot/internal/atomicfile"
	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/source"
	"github.com/unknot-dev/unknot/internal/text/printer"
	"github.com/unknot-dev/unknot/report"
)

// An invocation is one run of a command, with the common flags applied.
type invocation struct {
	*cli.Command
	dir      string // the working directory, after -C
	files    *source.Snapshot
	format   report.Format
	color    string
	progress *progress
}

var (
	textOnly    = []report.Format{report.FormatText}
	textAndJSON = []report.Format{report.FormatText, report.FormatJSON}
)

// action applies the common flags for a command that has the given formats.
func action(formats []report.Format, do func(context.Context, *invocation) error) cli.ActionFunc {
	return func(ctx context.Context, cmd *cli.Command) (err error) {
		in := &invocation{Command: cmd, files: source.Disk()}
		if in.format, err = oneOf(cmd, "format", formats); err != nil {
			return err
		}
		if in.color, err = oneOf(cmd, "color", []string{"auto", "always", "never"}); err != nil {
			return err
		}
		if in.dir, err = enter(cmd.String("C")); err != nil {
			return err
		}
		in.progress = startProgress(os.Stderr, paceOf(os.Stderr))
		defer in.progress.stop()
		return do(ctx, in)
	}
}

// enter makes dir the working directory, and returns its absolute path.
func enter(dir string) (string, error) {
	abs, err := filepath.Abs(dir)
	if err != nil || dir == "" {
		return abs, err
	}
	if err := os.Chdir(dir); err != nil {
		return "", fmt.Errorf("-C: %w", err)
	}
	// With PWD set, symbolic links stay as the user wrote them.
	if err := os.Setenv("PWD", abs); err != nil {
		return "", err
	}
	return os.Getwd()
}

func isTerminal(f *os.File) bool {
	return (isatty.IsTerminal(f.Fd()) || isatty.IsCygwinTerminal(f.Fd())) && os.Getenv("TERM") != "dumb"
}

func (in *invocation) tags() []string {
	return strings.FieldsFunc(in.String("tags"), func(r rune) bool { return r == ',' || r == ' ' })
}

// A writeFunc writes a result.
type writeFunc func(io.Writer, report.Options) error

// write writes the command's result as --format and --output ask.
func (in *invocation) write(ctx context.Context, write writeFunc) error {
	return in.writeTo(ctx, in.String("output"), in.format, write)
}

// writeText writes a result that is ready as text.
func (in *invocation) writeText(ctx context.Context, text string) error {
	return in.write(ctx, func(w io.Writer, _ report.Options) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// print writes a result line by line.
func (in *invocation) print(ctx context.Context, write func(*printer.Printer)) error {
	return in.write(ctx, func(w io.Writer, opts report.Options) error {
		p := printer.New(w, opts.Color, opts.All)
		write(p)
		return p.Flush()
	})
}

// writeTo writes a result to a file, or to standard output for "" and "-".
func (in *invocation) writeTo(ctx context.Context, file string, format report.Format, write writeFunc) error {
	in.progress.stop()
	if err := ctx.Err(); err != nil {
		return err
	}
	opts := report.Options{
		Format: format, Dir: in.dir, Root: load.Repository(in.files, in.dir),
		Version: version(), All: in.Bool("all"), Color: in.color == "always",
	}
	if file == "" || file == "-" {
		var out io.Writer = os.Stdout
		if isTerminal(os.Stdout) {
			out = colorable.NewColorableStdout()
			opts.Color = opts.Color || in.color == "auto" && os.Getenv("NO_COLOR") == ""
		}
		return write(out, opts)
	}
	var content bytes.Buffer
	if err := write(&content, opts); err != nil {
		return err
	}
	return atomicfile.Write(file, content.Bytes())
}
