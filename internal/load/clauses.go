package load

import (
	"go/build/constraint"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load/builds"
)

// classifyFiles finds the package's name, tells its two kinds of test apart, and
// drops the files that are no part of it in any build: those under the tag
// "ignore", and programs that hide in the folder behind another tag.
func (pkg *Package) classifyFiles(host builds.Build) {
	pkg.Files = slices.DeleteFunc(pkg.Files, func(f File) bool {
		return builds.Ignored(f.Constraint) && !host.Holds(f.Constraint)
	})
	pkg.Name = pkg.likeliestName(host)
	pkg.Files = slices.DeleteFunc(pkg.Files, func(f File) bool {
		return f.clause == "main" && pkg.Name != "main" && !host.Holds(f.Constraint)
	})
	for i := range pkg.Files {
		switch f := &pkg.Files[i]; {
		case f.clause == pkg.Name || f.clause == "":
		case f.Kind == Test && strings.HasSuffix(f.clause, "_test"):
			f.Kind = ExternalTest
		default:
			pkg.setApart(f)
		}
	}
}

// setApart confines a file with another package clause to the builds that have
// no file of the package proper. In the rest the go command refuses the folder,
// so the file closes no cycle there. The import rules still see it.
func (pkg *Package) setApart(f *File) {
	for _, other := range pkg.Files {
		if other.clause != pkg.Name || other.Kind != Source {
			continue
		}
		if other.Constraint == nil {
			f.Constraint = &constraint.TagExpr{Tag: "ignore"}
			f.Imports = slices.DeleteFunc(f.Imports, func(spec Import) bool { return spec.Path == pkg.Path })
			return
		}
		f.Constraint = builds.And(f.Constraint, builds.Not(other.Constraint))
	}
}

// likeliestName returns the package clause of the files with the most authority.
// Where those differ, it prefers the folder's name, then a library to a program,
// and then the clause of more files.
func (pkg *Package) likeliestName(host builds.Build) string {
	most := 0
	votes := map[string]int{}
	for _, f := range pkg.Files {
		authority := f.authority(host)
		if authority > most {
			most = authority
			clear(votes)
		}
		if authority == most && f.Kind == Source {
			votes[f.clause]++
		} else if authority == most {
			votes[strings.TrimSuffix(f.clause, "_test")]++
		}
	}
	if folder := filepath.Base(pkg.Dir); votes[folder] > 0 {
		return folder
	}
	if len(votes) > 1 {
		delete(votes, "main")
	}
	best := ""
	for name, count := range votes {
		if count > votes[best] || count == votes[best] && name < best {
			best = name
		}
	}
	return best
}

// authority ranks how surely a file's package clause is that of its folder.
func (f *File) authority(host builds.Build) int {
	switch {
	case f.clause == "":
		return -1
	case f.Kind != Source:
		return 0
	case f.Constraint == nil:
		return 4
	case f.clause != "main":
		return 3
	case host.Holds(f.Constraint):
		return 2
	}
	return 1
}
