// Package patch holds a change to a tree of files: edited, new, deleted and
// renamed files, laid over a [source.Snapshot].
//
// Nothing reaches the disk until [Patch.Write]. Until then [Patch.Files] shows
// the changed tree, so it can be loaded and checked like any other, and
// [Patch.Diff] prints the change. All names are absolute and clean.
package patch

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/unknot-dev/unknot/internal/source"
)

// A Patch is a change to the files of a snapshot, its base.
type Patch struct {
	base    *source.Snapshot
	files   map[string]*file // by present name; nil for a name that is gone
	deleted []string         // by their names in the base
}

// A file is what a patch puts under one name. It is never changed in place.
type file struct {
	origin  string // its name in the base; empty if it is new
	content []byte // nil if it is that of the origin, which then need not be read
}

// New returns a patch that changes nothing yet.
func New(base *source.Snapshot) *Patch {
	return &Patch{base: base, files: map[string]*file{}}
}

// Clone returns a patch that can be changed without changing p.
func (p *Patch) Clone() *Patch {
	return &Patch{base: p.base, files: maps.Clone(p.files), deleted: slices.Clone(p.deleted)}
}

// find returns what is now under a name.
func (p *Patch) find(name string) (*file, error) {
	f, isTouched := p.files[name]
	if !isTouched {
		_, err := p.base.Lstat(name)
		return &file{origin: name}, err
	}
	if f == nil {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	return f, nil
}

func (p *Patch) contentOf(f *file) ([]byte, error) {
	if f.content != nil {
		return f.content, nil
	}
	return p.base.ReadFile(f.origin)
}

// Read returns a file as the patch leaves it. The result must not be changed.
func (p *Patch) Read(name string) ([]byte, error) {
	f, err := p.find(name)
	if err != nil {
		return nil, err
	}
	return p.contentOf(f)
}

// Edit applies edits, as [Apply] does, to the text that [Patch.Read] returns.
func (p *Patch) Edit(name string, edits ...Edit) error {
	src, err := p.Read(name)
	if err != nil {
		return err
	}
	edited, err := Apply(src, edits)
	if err != nil {
		return fmt.Errorf("editing %s: %w", name, err)
	}
	return p.Set(name, edited)
}

// Set replaces the content of a file that exists.
func (p *Patch) Set(name string, content []byte) error {
	f, err := p.find(name)
	if err != nil {
		return err
	}
	p.files[name] = &file{origin: f.origin, content: append([]byte{}, content...)}
	return nil
}

// Create adds a file. It fails with [fs.ErrExist] if the name is taken.
func (p *Patch) Create(name string, content []byte) error {
	return p.add(name, &file{content: append([]byte{}, content...)})
}

func (p *Patch) add(name string, f *file) error {
	if _, err := p.find(name); err == nil {
		return &fs.PathError{Op: "create", Path: name, Err: fs.ErrExist}
	}
	p.files[name] = f
	return nil
}

// Delete removes a file.
func (p *Patch) Delete(name string) error {
	f, err := p.find(name)
	if err != nil {
		return err
	}
	if f.origin != "" {
		p.deleted = append(p.deleted, f.origin)
	}
	p.files[name] = nil
	return nil
}

// Rename moves a file, a symbolic link or an empty folder, with its
// permissions. It fails with [fs.ErrExist] if the new name is taken.
func (p *Patch) Rename(from, to string) error {
	f, err := p.find(from)
	if err != nil {
		return err
	}
	if err := p.add(to, f); err != nil {
		return err
	}
	p.files[from] = nil
	return nil
}

// Files returns the base with the patch, as it is now, laid over it.
func (p *Patch) Files() *source.Snapshot {
	edits := map[string]source.Content{}
	for name, f := range p.files {
		switch {
		case f == nil:
			edits[name] = nil
		case f.content == nil && p.base.IsDir(f.origin):
			// An empty folder, or a link to a folder, holds nothing that is loaded.
		default:
			edits[name] = func() ([]byte, error) { return p.contentOf(f) }
		}
	}
	return p.base.With(edits)
}

// Append adds to p a patch whose base is what [Patch.Files] returned.
func (p *Patch) Append(next *Patch) {
	earlier := maps.Clone(p.files)
	for _, name := range next.deleted {
		_ = p.Delete(name) // next has found it
	}
	for name, f := range next.files {
		if f != nil && earlier[f.origin] != nil {
			joined := *earlier[f.origin]
			if f.content != nil {
				joined.content = f.content
			}
			f = &joined
		}
		p.files[name] = f
	}
}

// A Change is what a patch does to one file.
type Change struct {
	From string // the name in the base; empty for a new file
	To   string // empty for a deleted file

	// IsEdited is false for a file that only gets a new name. Before and After
	// are then nil.
	IsEdited      bool
	Before, After []byte
}

// Name returns the file's name after the change, or before if it is deleted.
func (c Change) Name() string {
	if c.To == "" {
		return c.From
	}
	return c.To
}

// Changes returns, sorted by name, the files that differ from the base.
func (p *Patch) Changes() ([]Change, error) {
	var changes []Change
	for name, f := range p.files {
		if f == nil {
			continue
		}
		c := Change{From: f.origin, To: name, IsEdited: f.content != nil, After: f.content}
		if f.origin == "" && slices.Contains(p.deleted, name) {
			c.From = name // deleted, and made again
		}
		changes = append(changes, c)
	}
	for _, name := range p.deleted {
		if f := p.files[name]; f == nil || f.origin != "" {
			changes = append(changes, Change{From: name, IsEdited: true})
		}
	}
	for i := range changes {
		if err := p.readBefore(&changes[i]); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(changes, func(a, b Change) int { return strings.Compare(a.Name()+"\x00"+a.To, b.Name()+"\x00"+b.To) })
	return slices.DeleteFunc(changes, func(c Change) bool { return c.From == c.To && !c.IsEdited }), nil
}

// readBefore fills in a change's old content, and finds out if it is an edit after all.
func (p *Patch) readBefore(c *Change) error {
	if !c.IsEdited || c.From == "" {
		return nil
	}
	before, err := p.base.ReadFile(c.From)
	if err != nil {
		return err
	}
	c.Before = before
	if c.To != "" && bytes.Equal(c.Before, c.After) {
		*c = Change{From: c.From, To: c.To}
	}
	return nil
}

// LineCounts returns how many lines a change adds and removes.
func (c Change) LineCounts() (added, removed int) {
	before := string(c.Before)
	for _, e := range Compare(before, string(c.After)) {
		added += countLines(e.Text)
		removed += countLines(before[e.Start:e.End])
	}
	return added, removed
}

func countLines(text string) int {
	if text == "" {
		return 0
	}
	return 1 + strings.Count(text[:len(text)-1], "\n")
}
