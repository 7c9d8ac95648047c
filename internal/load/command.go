package load

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load/builds"
)

// For returns the project as it would be if b were the host's build. Its Host,
// Env, BuildFlags, Batches, List and Go follow b. The packages are shared.
func (p *Project) For(b builds.Build) *Project {
	other := *p
	other.host = b
	other.env.GOOS = b.OS
	other.env.GOARCH = b.Arch
	other.env.Level = b.Level
	other.env.Cgo = "0"
	other.env.GOFLAGS = p.env.flagsWithout("tags", "race", "msan", "asan")
	other.opts.Tags = nil
	for _, tag := range slices.Sorted(slices.Values(slices.Concat(b.Tags, p.host.Tags))) {
		on := slices.Contains(b.Tags, tag)
		experiment, isExperiment := strings.CutPrefix(tag, experimentPrefix)
		switch {
		case isExperiment && !on:
			other.env.GOEXPERIMENT += ",no" + experiment
		case isExperiment && !slices.Contains(p.host.Tags, tag):
			other.env.GOEXPERIMENT += "," + experiment
		case tag == "cgo" && on:
			other.env.Cgo = "1"
		case !isExperiment && on:
			other.opts.Tags = append(other.opts.Tags, tag)
		}
	}
	other.opts.Tags = slices.Compact(other.opts.Tags)
	other.settings = []string{"GOOS=" + b.OS, "GOARCH=" + b.Arch, "CGO_ENABLED=" + other.env.Cgo, "GOEXPERIMENT=" + other.env.GOEXPERIMENT}
	if b.Level != "" {
		other.settings = append(other.settings, builds.LevelVariable(b.Arch)+"="+b.Level)
	}
	return &other
}

// BuildFlags returns the flags that give the go command the project's tags.
func (p *Project) BuildFlags() []string {
	if len(p.opts.Tags) == 0 {
		return nil
	}
	return []string{"-tags=" + strings.Join(p.opts.Tags, ",")}
}

// List calls go/packages in dir, with the project's build and its snapshot's edits.
func (p *Project) List(ctx context.Context, dir string, mode packages.LoadMode, tests bool, patterns ...string) ([]*packages.Package, error) {
	var listed []*packages.Package
	err := p.withSettings(dir, func(env, flags []string) (err error) {
		listed, err = packages.Load(&packages.Config{
			Context: ctx, Dir: dir, Mode: mode, Tests: tests,
			Env: append(os.Environ(), env...), BuildFlags: append(flags, p.BuildFlags()...), Overlay: p.driverOverlay(),
		}, patterns...)
		return err
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		// Keep what the go command said, without the wrapping.
		if _, said, ok := strings.Cut(err.Error(), "stderr: "); ok {
			err = complaint(said)
		}
		if advice := p.SideModuleAdvice(dir); advice != "" {
			err = fmt.Errorf("%w; %s", err, advice)
		}
	}
	return listed, err
}

// SideModuleAdvice names the ways round a module that the go command cannot load.
// It is empty if dir, where the go command ran, is the working directory.
func (p *Project) SideModuleAdvice(dir string) string {
	if dir == p.opts.Dir {
		return ""
	}
	others := "name the other modules as patterns"
	if p.main != nil {
		others = "check the main module alone with `unknot ./...`"
	}
	return fmt.Sprintf("mend the module (`go mod tidy` in %s), put %s/... under exclude in the config, or %s",
		Relative(p.opts.Dir, dir), folderPattern(p.root, dir), others)
}

// Go runs a go command such as "mod graph" in dir, with the project's platform
// and its snapshot's edits, and returns its standard output. A command that
// takes tags needs [Project.BuildFlags] among args.
func (p *Project) Go(ctx context.Context, dir, command string, args ...string) (out []byte, err error) {
	err = p.withSettings(dir, func(env, flags []string) error {
		out, err = runGo(ctx, dir, env, slices.Concat(strings.Fields(command), flags, args)...)
		return err
	})
	return out, err
}

// withSettings calls run with the environment and flags that show the project
// to a go command in dir.
//
// -overlay and -modfile move from GOFLAGS to the flags. Their paths are relative
// to the working directory, -modfile is meant for its module alone, and
// go/packages makes one call without modules, which -modfile would fail.
func (p *Project) withSettings(dir string, run func(env, flags []string) error) error {
	var flags []string
	if p.modfile != "" && dir == p.opts.Dir {
		flags = append(flags, "-modfile="+p.modfile)
	}
	files := p.Files()
	goflags := p.env.flagsWithout("overlay", "modfile")
	top, main := p.mainFor(dir)
	if _, isEdited := files.Edits()[vendorList(top)]; isEdited && p.mayVendor() {
		goflags += " -mod=readonly"
		var err error
		if files, err = p.withoutVendoring(top, main); err != nil {
			return err
		}
	}
	if len(files.Edits()) > 0 && p.driver == nil {
		folder, err := os.MkdirTemp("", "unknot-overlay-")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(folder) }()
		file, err := writeOverlay(files, folder)
		if err != nil {
			return err
		}
		flags = append(flags, "-overlay="+file)
	}
	// With no space, an empty GOFLAGS would give way to that of `go env -w`.
	env := append(slices.Clone(p.settings), "GOFLAGS= "+goflags)
	if p.driver == nil {
		env = append(env, "GOPACKAGESDRIVER=off") // there may be one that has declined
	}
	return run(env, flags)
}

// flagsWithout returns GOFLAGS without the named flags.
func (e Env) flagsWithout(names ...string) string {
	var kept []string
	for _, f := range e.flags() {
		if !slices.Contains(names, f.name) {
			kept = append(kept, f.written)
		}
	}
	return strings.Join(kept, " ")
}

// runGo runs the go command in dir and returns its standard output. extraEnv
// adds to the environment.
func runGo(ctx context.Context, dir string, extraEnv []string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), extraEnv...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case err == nil:
		return out, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return nil, errors.New("the go command is not on PATH; unknot needs it to learn the build settings")
	case stderr.Len() > 0:
		return nil, complaint(stderr.String())
	}
	return nil, fmt.Errorf("go %s: %w", args[0], err)
}

// complaint returns what a failed go command said, without the lines of
// progress, which can come to thousands of bytes before the cause.
func complaint(stderr string) error {
	var cause strings.Builder
	for line := range strings.Lines(stderr) {
		if !strings.HasPrefix(line, "go: downloading ") && !strings.HasPrefix(line, "go: finding ") && !strings.HasPrefix(line, "go: found ") {
			cause.WriteString(line)
		}
	}
	if cause.Len() == 0 {
		cause.WriteString(stderr)
	}
	return errors.New(strings.TrimSpace(cause.String()))
}
