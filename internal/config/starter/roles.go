package starter

import (
	"slices"
	"strings"
)

// A role is the place that custom gives to a folder of some name. It decides only
// what today's imports leave open.
type role uint8

const (
	plain   role = iota
	support      // for all code to use, such as a logger
	helper       // has no telling name, but is used like support
	core         // what the project is about
	useCase      // what is done with the core
	outer        // brings the core to users and to storage
	harness      // tests, tools and examples, which may use all code
)

var namesOf = map[role][]string{
	support: strings.Fields(`pkg lib libs common shared platform kit base foundation helper helpers
		log logs slog xlog zlog logx applog errors errs apperr apperror apperrors config conf settings version
		metrics tracing telemetry observability clock constants types`),
	core: strings.Fields(`domain domains core model models entity entities`),
	outer: strings.Fields(`adapter adapters infra infrastructure gateway store storage repo repository repositories
		db database postgres mysql sqlite redis persistence api web http grpc rest handler handlers controller controllers
		delivery transport server presenter app`),
	useCase: strings.Fields(`application service services usecase usecases`),
	harness: strings.Fields(`test tests e2e integration mock mocks fakes tools scripts hack example examples contrib docs`),
}

func roleOf(name string) role {
	endsIn := func(ends ...string) bool {
		return slices.ContainsFunc(ends, func(end string) bool { return strings.HasSuffix(name, end) })
	}
	for r, names := range namesOf {
		if slices.Contains(names, name) {
			return r
		}
	}
	switch {
	case strings.HasPrefix(name, "test") || strings.HasPrefix(name, "fuzz") || endsIn("test", "tests", "testing"):
		return harness
	case endsIn("util", "utils", "logger", "logging"):
		return support
	}
	return plain
}

// standsAbove reports whether a part of role r belongs above one of another.
func (r role) standsAbove(other role) bool {
	switch other {
	case support:
		return r != support
	case helper:
		return r == core
	case core, useCase:
		return r.isLayer() && r > other
	}
	return false
}

// isLayer reports whether the role is one of the layers of an application.
func (r role) isLayer() bool { return r == core || r == useCase || r == outer }

// isShared reports whether a folder of some name is for its siblings to use.
func isShared(name string) bool {
	return isContainer(name) || slices.Contains([]string{"shared", "common", "core", "base", "platform", "util", "utils"}, name)
}

// isContainer reports whether a folder of some name by custom only holds a project's parts.
func isContainer(name string) bool {
	return slices.Contains([]string{"..", "internal", "pkg", "src", "lib", "libs"}, name)
}

// holdsFeatures reports whether a name says that the folders in it are meant to stand alone.
func holdsFeatures(name string) bool {
	return slices.Contains([]string{"feature", "module", "service", "plugin", "context"}, strings.TrimSuffix(name, "s")) || name == "apps"
}

// isCollection reports whether a name says that the folders in it are of one kind, as adapters does.
func isCollection(name string) bool {
	r := roleOf(name)
	return holdsFeatures(name) || name == "adapter" || strings.HasSuffix(name, "s") && (r == plain || r == outer || r == useCase)
}
