package folders

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/pkgmove"
)

// A style is a way to choose among the places at which a package would fit.
type style struct {
	keepsTrees bool // packages that move out of one subfolder stay together
	isContrary bool // what would join a folder gets one of its own, and the other way round
}

var styles = []style{{keepsTrees: true}, {keepsTrees: true, isContrary: true}, {}, {isContrary: true}}

// A shelf is a folder, and the height at which what is put there stands.
type shelf struct {
	dir    string
	height float64
}

// A cargo is blocks that go to one place, and keep their layout below top.
type cargo struct {
	top    string
	blocks []*block
}

// A placement finds new folders for the blocks that one order moves.
type placement struct {
	*planner
	*order
	style
	heights map[*block]float64 // of the blocks that stay, and those that have a place
	claimed []shelf            // the new folders
}

// place returns the moves, unless some block fits nowhere. name, if set, is
// that of the first new folder.
func (p *planner) place(o *order, s style, name string) (requests []pkgmove.Request, ok bool) {
	pl := &placement{planner: p, order: o, style: s, heights: map[*block]float64{}}
	for _, b := range p.blocks {
		if !slices.Contains(o.moved, b) {
			pl.heights[b] = float64(o.height[b.folder])
		}
	}
	for _, c := range pl.cargoes() {
		dir, ok := pl.find(c, cmp.Or(name, filepath.Base(c.top)))
		if !ok {
			return nil, false
		}
		name = ""
		requests = append(requests, pl.requests(c, dir)...)
	}
	return requests, len(requests) > 0
}

// cargoes groups the moved blocks. Those that need least come first.
func (pl *placement) cargoes() []*cargo {
	var all []*cargo
	for _, b := range slices.SortedStableFunc(slices.Values(pl.moved), func(a, b *block) int { return len(a.needs) - len(b.needs) }) {
		top := topOf(b)
		folder := pl.Folders[b.folder].Dir
		for dir := top; pl.keepsTrees && dir != folder; dir = filepath.Dir(dir) {
			if pl.movesAway(dir) && filepath.Base(dir) != "internal" {
				top = dir
			}
		}
		if i := slices.IndexFunc(all, func(c *cargo) bool { return c.top == top }); i >= 0 {
			all[i].blocks = append(all[i].blocks, b)
		} else {
			all = append(all, &cargo{top, []*block{b}})
		}
	}
	return all
}

// topOf returns the lowest folder that holds a block.
func topOf(b *block) string {
	top := b.packages[0].Dir
	for _, pkg := range b.packages {
		for !load.Within(top, pkg.Dir) {
			top = filepath.Dir(top)
		}
	}
	return top
}

// movesAway reports whether a folder's own package moves, or several below it, or all.
func (pl *placement) movesAway(dir string) bool {
	moving, staying := 0, 0
	for _, b := range pl.blocks {
		moves := slices.Contains(pl.moved, b)
		for _, pkg := range b.packages {
			switch {
			case moves && pkg.Dir == dir:
				return true
			case !load.Within(dir, pkg.Dir):
			case moves:
				moving++
			default:
				staying++
			}
		}
	}
	return moving > 1 || staying == 0
}

// bounds returns the heights between which a cargo fits.
func (pl *placement) bounds(c *cargo) (low, high float64) {
	low, high = -1, float64(len(pl.stack))
	for other, height := range pl.heights {
		for _, b := range c.blocks {
			if b.needs[other] {
				low = max(low, height)
			}
			if other.needs[b] {
				high = min(high, height)
			}
		}
	}
	return low, high
}

// find chooses a cargo's new folder. A helper for tests that moves up joins the
// highest folder that it needs, and so does a package that is named after that
// folder. Any other stands for itself, so it gets a folder beside the others.
// But first of all, what is internal stays so if it can.
func (pl *placement) find(c *cargo, name string) (dir string, ok bool) {
	low, high := pl.bounds(c)
	movesUp := low >= float64(pl.height[c.blocks[0].folder])
	var inside, beside []shelf
	for height, folder := range pl.stack {
		s := shelf{pl.Folders[folder].Dir, float64(height)}
		if low <= s.height && s.height <= high && !pl.wouldTangle(c, s.dir) {
			inside = append(inside, s)
		}
	}
	if !movesUp {
		slices.Reverse(inside) // the nearest first
	}
	isRelated := len(inside) > 0 && (helperName().MatchString(name) || strings.Contains(name, filepath.Base(inside[0].dir)))
	if low < high {
		// Just above low, and at a height of its own, so that a folder that needs it ends up higher.
		beside = []shelf{{pl.parent(), low + (min(high, low+1)-low)/float64(16+len(pl.claimed))}}
	}
	shelves := slices.Concat(beside, inside)
	if joins := movesUp && isRelated && len(c.blocks) == 1; joins != pl.isContrary {
		shelves = slices.Concat(inside[:min(1, len(inside))], shelves)
	}
	for _, s := range pl.claimed {
		if filepath.Dir(s.dir) == pl.parent() && low <= s.height && s.height <= high {
			shelves = append(shelves, s)
		}
	}

	var options, hidden []shelf
	for _, s := range shelves {
		for _, below := range pl.namesIn(s.dir, c, name) {
			option := shelf{filepath.Join(s.dir, below), s.height}
			options = append(options, option)
			if !pl.isPublic(c.top) && !pl.isPublic(option.dir) {
				hidden = append(hidden, option)
			}
		}
	}
	for _, option := range slices.Concat(hidden, options) {
		if pl.isFree(c, option.dir) {
			pl.claimed = append(pl.claimed, option)
			for _, b := range c.blocks {
				pl.heights[b] = option.height
			}
			return option.dir, true
		}
	}
	return "", false
}

// wouldTangle reports whether a cargo and one subfolder of a folder need each other.
func (pl *placement) wouldTangle(c *cargo, folder string) bool {
	above, below := map[string]bool{}, map[string]bool{}
	for _, other := range pl.blocks {
		if slices.Contains(pl.moved, other) {
			continue
		}
		for _, pkg := range other.packages {
			if pkg.Dir == folder || !load.Within(folder, pkg.Dir) {
				continue
			}
			subfolder, _, _ := strings.Cut(load.Relative(folder, pkg.Dir), "/")
			for _, b := range c.blocks {
				above[subfolder] = above[subfolder] || other.needs[b]
				below[subfolder] = below[subfolder] || b.needs[other]
			}
			if above[subfolder] && below[subfolder] {
				return true
			}
		}
	}
	return false
}

func (pl *placement) isPublic(dir string) bool {
	return refactor.MayImport("", refactor.Short(pl.project, dir))
}

// namesIn returns the paths that a cargo could have in a folder, the best first.
func (pl *placement) namesIn(folder string, c *cargo, name string) []string {
	names := []string{name}
	if above := filepath.Dir(c.top); above != pl.parent() && filepath.Base(above) != "internal" {
		names = append(names, filepath.Base(above)+name)
	}
	if !pl.isPublic(c.top) && pl.isPublic(folder) && folder != pl.parent() {
		return slices.Insert(names, 0, filepath.Join("internal", name))
	}
	return names
}

// isFree reports whether a cargo can go to dir: the name is not taken, the
// module is the same, and no importer is locked out.
func (pl *placement) isFree(c *cargo, dir string) bool {
	isClaimed := slices.ContainsFunc(pl.claimed, func(s shelf) bool { return s.dir == dir })
	if _, err := pl.project.Files().Lstat(dir); err == nil || isClaimed || load.Within(c.top, dir) {
		return false
	}
	for _, b := range c.blocks {
		for _, pkg := range b.packages {
			if refactor.ModuleOf(pl.project, dir) != pkg.Module {
				return false
			}
			for _, user := range pl.importers[pkg] {
				if !c.has(user.pkg) && !refactor.MayImport(user.pkg.Path, pkg.Module.ImportPath(dir)) {
					return false
				}
			}
		}
	}
	return true
}

func (c *cargo) has(pkg *load.Package) bool {
	return slices.ContainsFunc(c.blocks, func(b *block) bool { return slices.Contains(b.packages, pkg) })
}

// requests moves each of a cargo's folders whole if it can, and else only its package.
func (pl *placement) requests(c *cargo, dir string) []pkgmove.Request {
	isWhole := func(top string) bool {
		return !slices.ContainsFunc(pl.project.Packages(), func(pkg *load.Package) bool { return load.Within(top, pkg.Dir) && !c.has(pkg) })
	}
	tops := []string{c.top}
	if !isWhole(c.top) {
		tops = nil
		for _, b := range c.blocks {
			for _, pkg := range b.packages {
				tops = append(tops, pkg.Dir)
			}
		}
		slices.Sort(tops)
	}
	var requests []pkgmove.Request
	for _, top := range tops {
		if !slices.ContainsFunc(requests, func(r pkgmove.Request) bool { return !r.Alone && load.Within(r.From, top) }) {
			requests = append(requests, pkgmove.Request{From: top, To: dir + top[len(c.top):], Alone: !isWhole(top), MayForward: true})
		}
	}
	return requests
}
