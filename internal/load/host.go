package load

import (
	"context"
	"go/build"
	"os"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load/builds"
)

// Host returns the build that the go command would choose here.
func (p *Project) Host() builds.Build { return p.host }

// HostOf returns the build that the go command would choose in a module's folder.
// It differs from [Project.Host] if that module's go.mod leads to another
// toolchain, which has other release tags. The module may be nil.
func (p *Project) HostOf(m *Module) builds.Build {
	host := p.host
	if m != nil && m.minor > 0 {
		host.Minor = m.minor
	}
	return host
}

// chooseHost works out the host's build, and each module's release tags.
func (p *Project) chooseHost(ctx context.Context) {
	p.host = p.env.hostBuild(p.opts.Tags, p.experiments(ctx))
	if p.workspace {
		for _, m := range p.modules {
			p.host.Minor = max(p.host.Minor, m.goMinor())
		}
		return
	}
	installed := p.installedMinor(ctx)
	for _, m := range p.modules {
		// The go command would switch to a toolchain this new, or else refuse the module.
		m.minor = max(installed, m.goMinor())
		if m == p.main {
			p.host.Minor = max(p.host.Minor, m.minor)
			m.minor = p.host.Minor
		} else if m.toolchain != "" && p.env.switchesToolchain() {
			m.minor = max(m.minor, minorVersion(m.toolchain))
		}
	}
}

func (m *Module) goMinor() int {
	if m.GoVersion == "" {
		return 0
	}
	return minorVersion("go" + m.GoVersion)
}

func (e Env) switchesToolchain() bool {
	return strings.HasSuffix(e.gotoolchain, "auto") || strings.HasSuffix(e.gotoolchain, "path")
}

// installedMinor returns the version of the go command where no go.mod makes it
// switch. That takes another run of it, which is spared unless a file can tell.
func (p *Project) installedMinor(ctx context.Context) int {
	here := p.host.Minor
	if p.main == nil || len(p.modules) == 1 || !p.env.switchesToolchain() {
		return here
	}
	mayHaveSwitched := p.main.goMinor() == here || p.main.toolchain != "" && minorVersion(p.main.toolchain) == here
	if !mayHaveSwitched || !p.mentionsTag("go1.") {
		return here
	}
	out, err := runGo(ctx, os.TempDir(), []string{"GOWORK=off"}, "env", "GOVERSION")
	if err != nil {
		return here
	}
	return minorVersion(strings.TrimSpace(string(out)))
}

// experiments returns the tags of the experiments that are on by default. Those of
// the Go that built this program will do, unless the go command is of another
// version and a file can tell.
func (p *Project) experiments(ctx context.Context) []string {
	isSameGo := minorVersion(p.env.GOVERSION) == len(build.Default.ReleaseTags)
	readsMore := p.opts.Deps || slices.ContainsFunc(p.opts.Patterns, func(pattern string) bool { return !isLocal(pattern) })
	if isSameGo || !readsMore && !p.mentionsTag(experimentPrefix) {
		return build.Default.ToolTags
	}
	out, err := p.Go(ctx, p.opts.Dir, "list", "-e", "-f", `{{join context.ToolTags " "}}`, "unsafe")
	if err != nil {
		return build.Default.ToolTags
	}
	return strings.Fields(string(out))
}

// mentionsTag reports whether a file's constraint has a tag with the given prefix.
func (p *Project) mentionsTag(prefix string) bool {
	for _, pkg := range p.packages {
		for _, f := range pkg.Files {
			if f.Constraint != nil && strings.Contains(f.Constraint.String(), prefix) {
				return true
			}
		}
	}
	return false
}
