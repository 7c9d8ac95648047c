package folders

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/refactor"
	"github.com/unknot-dev/unknot/internal/refactor/pkgmove"
)

// A style is a way to choose among the places at which a package would fit.
type style struct {
	keepsTrees bool // packages that move out of one subfolder stay together
	ownFolders bool // one that moves up also gets a folder of its own, and does not join what it needs
}

var styles = []style{{keepsTrees: true}, {keepsTrees: true, ownFolders: true}, {}, {ownFolders: true}}

// A shelf is a folder of the tangle, or a new one beside them, with its height.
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
	shelves []shelf
	heights map[*block]float64 // of the blocks that stay, and those that have a place
	claimed []string           // the new folders
}

// place returns the moves, unless some block fits nowhere. name, if set, is
// that of the first new folder.
func (p *planner) place(o *order, s style, name string) (requests []pkgmove.Request, ok bool) {
	pl := &placement{planner: p, order: o, style: s, heights: map[*block]float64{}}
	for height, folder := range o.stack {
		pl.shelves = append(pl.shelves, shelf{p.Folders[folder].Dir, float64(height)})
	}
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
		for !refactor.Within(top, pkg.Dir) {
			top = filepath.Dir(top)
		}
	}
	return top
}

// movesAway reports whether the package in a folder moves, or if it has none, all below it do.
func (pl *placement) movesAway(dir string) bool {
	allMove := true
	for _, b := range pl.blocks {
		moves := slices.Contains(pl.moved, b)
		for _, pkg := range b.packages {
			if pkg.Dir == dir {
				return moves
			}
			allMove = allMove && (moves || !refactor.Within(dir, pkg.Dir))
		}
	}
	return allMove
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

// find chooses a cargo's new folder. One that moves up joins the highest
// folder that it needs, as a test helper does. One that moves down is needed
// on its own, so it gets a folder beside the others.
func (pl *placement) find(c *cargo, name string) (dir string, ok bool) {
	low, high := pl.bounds(c)
	var options []shelf
	for _, s := range pl.shelves {
		if low <= s.height && s.height <= high {
			for _, below := range pl.namesIn(s.dir, c, name) {
				options = append(options, shelf{filepath.Join(s.dir, below), s.height})
			}
		}
	}
	slices.SortStableFunc(options, func(a, b shelf) int { return cmp.Compare(a.height, b.height) })

	movesUp := low > float64(pl.height[c.blocks[0].folder])
	if !movesUp {
		slices.SortStableFunc(options, func(a, b shelf) int { return cmp.Compare(b.height, a.height) })
	}
	// Just above low, and at a height of its own, so that a folder that needs it ends up higher.
	own := shelf{filepath.Join(pl.parent(), name), low + (min(high, low+1)-low)/float64(16+len(pl.shelves))}
	if low < high && (pl.ownFolders || !movesUp) {
		options = slices.Insert(options, 0, own)
	} else if low < high {
		options = append(options, own)
	}
	if !pl.isPublic(c.top) {
		slices.SortStableFunc(options, func(a, b shelf) int { return rank(pl.isPublic(a.dir)) - rank(pl.isPublic(b.dir)) })
	}

	i := slices.IndexFunc(options, func(s shelf) bool { return pl.isFree(c, s.dir) })
	if i < 0 {
		return "", false
	}
	if options[i] == own {
		pl.shelves = append(pl.shelves, own)
	}
	pl.claimed = append(pl.claimed, options[i].dir)
	for _, b := range c.blocks {
		pl.heights[b] = options[i].height
	}
	return options[i].dir, true
}

func rank(isLast bool) int {
	if isLast {
		return 1
	}
	return 0
}

func (pl *placement) isPublic(dir string) bool {
	return refactor.MayImport("", refactor.Short(pl.project, dir))
}

// namesIn returns the paths that a cargo could have in a folder, the best first.
func (pl *placement) namesIn(folder string, c *cargo, name string) []string {
	names := []string{name, filepath.Join(filepath.Base(filepath.Dir(c.top)), name)}
	if !pl.isPublic(c.top) && pl.isPublic(folder) {
		return slices.Insert(names, 0, filepath.Join("internal", name))
	}
	return names
}

// isFree reports whether a cargo can go to dir: the name is not taken, the
// module is the same, and no importer is locked out.
func (pl *placement) isFree(c *cargo, dir string) bool {
	if _, err := pl.project.Files().Lstat(dir); err == nil || slices.Contains(pl.claimed, dir) || refactor.Within(c.top, dir) {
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
		return !slices.ContainsFunc(pl.project.Packages(), func(pkg *load.Package) bool { return refactor.Within(top, pkg.Dir) && !c.has(pkg) })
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
		if !slices.ContainsFunc(requests, func(r pkgmove.Request) bool { return !r.Alone && refactor.Within(r.From, top) }) {
			requests = append(requests, pkgmove.Request{From: top, To: dir + top[len(c.top):], Alone: !isWhole(top)})
		}
	}
	return requests
}
