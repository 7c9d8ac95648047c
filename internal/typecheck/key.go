package typecheck

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"io"
	"os"
	"strconv"
	"sync"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load"
	"github.com/unknot-dev/unknot/internal/text/lazy"
	"github.com/unknot-dev/unknot/internal/typecheck/cache"
)

// A digest makes a key from a list of parts.
type digest struct {
	hash   hash.Hash
	buffer []byte
}

func newDigest(parts ...string) *digest { return (&digest{hash: sha256.New()}).add(parts...) }

func (d *digest) add(parts ...string) *digest {
	for _, part := range parts {
		d.buffer = append(binary.AppendUvarint(d.buffer[:0], uint64(len(part))), part...)
		d.hash.Write(d.buffer)
	}
	return d
}

func (d *digest) addKeys(keys ...cache.Key) *digest {
	for _, key := range keys {
		d.add(string(key[:]))
	}
	return d
}

func (d *digest) key() cache.Key { return cache.Key(d.hash.Sum(nil)) }

// executableKey identifies this build of unknot.
var executableKey = sync.OnceValues(func() (cache.Key, error) {
	name, err := os.Executable()
	if err != nil {
		return cache.Key{}, err
	}
	f, err := os.Open(name)
	if err != nil {
		return cache.Key{}, err
	}
	defer func() { _ = f.Close() }()
	return programKey(f)
})

// buildID matches the id that the go command writes near the start of a program:
// as a note in ELF, and elsewhere as text. Its last part is a hash of the rest.
var buildID = lazy.Regexp(`(?:Go\x00\x00|Go build ID: ")(?:[\w-]{20}/){3}[\w-]{20}`)

// programKey identifies a program by its build id, or else by all of it. Reading
// all takes a tenth of the time of a check that is cached.
func programKey(program io.Reader) (cache.Key, error) {
	start, err := io.ReadAll(io.LimitReader(program, 32<<10))
	if err != nil {
		return cache.Key{}, err
	}
	d := newDigest(string(start))
	if !buildID().Match(start) {
		_, err = io.Copy(d.hash, program)
	}
	return d.key(), err
}

// openCache returns the cache, or nil if the project is to use none.
func openCache(p *load.Project) *cache.Cache {
	if p.Options().NoCache {
		return nil
	}
	if _, err := executableKey(); err != nil {
		return nil
	}
	return cache.Default()
}

// settingsKey digests what every entry depends on: the executable and the build.
func (l *listing) settingsKey() cache.Key {
	executable, _ := executableKey() // with an error there is no cache
	env := l.project.Env()
	return newDigest(env.GOVERSION, env.GOEXPERIMENT, fmt.Sprint(l.project.Host())).addKeys(executable).key()
}

// A keyer makes the keys of a run's cache entries.
//
// A file that changes after it has gone into a key cannot leave a wrong entry:
// the snapshot refuses to read it again, and nothing is kept of a fault.
type keyer struct {
	*listing
	settings cache.Key
	sources  memo[cache.Key] // of a package's own files
	outlines memo[cache.Key] // of those and of all that it depends on
}

// newKeyer returns a keyer, which without a cache reads no files.
func newKeyer(l *listing) *keyer {
	k := &keyer{listing: l}
	k.sources.compute = func(*packages.Package) (cache.Key, *fault) { return cache.Key{}, nil }
	k.outlines.compute = k.outline
	if l.store != nil {
		k.settings = l.settingsKey()
		k.sources.compute = k.source
	}
	return k
}

func (k *keyer) source(p *packages.Package) (cache.Key, *fault) {
	known := k.describe(p)
	d := newDigest(p.ID, p.Name, known.ID, strconv.FormatBool(known.Own)).addKeys(k.settings)
	if known.Module != nil {
		d.add(known.Module.ID)
	}
	if m := p.Module; m != nil {
		d.add(m.Path, m.Version, m.GoVersion)
	}
	for _, err := range p.Errors {
		d.add(err.Msg)
	}
	_ = k.cpu.do(func() *fault {
		for _, name := range p.GoFiles {
			d.add(name, k.stamp(p, name))
		}
		return nil
	})
	return d.key(), nil
}

func (k *keyer) outline(p *packages.Package) (cache.Key, *fault) {
	own, _ := k.sources.get(p)
	d := newDigest("outline").addKeys(own)
	for _, imported := range directImports(p) {
		key, _ := k.outlines.get(imported)
		d.addKeys(key)
	}
	return d.key(), nil
}

// question returns the key of a question about each package. It covers the names
// by which graphs know the packages, and what about, if not nil, says of them.
func (k *keyer) question(parts []string, about func(*load.Package) string) cache.Key {
	d := newDigest(parts...)
	for _, p := range k.all {
		pkg := k.describe(p)
		if pkg.ID != pkg.Path {
			d.add(pkg.ID)
		}
		if about != nil && about(pkg) != "" {
			d.add(pkg.Path, about(pkg))
		}
	}
	return d.key()
}

// program returns the key of an answer that depends on the whole listing.
func (k *keyer) program(question []string) cache.Key {
	keys, _ := k.outlines.all(k.roots)
	d := newDigest("program").add(question...).addKeys(keys...)
	for _, p := range k.all {
		if k.whole[p.ID] {
			d.add(p.ID, k.describe(p).ID)
		}
	}
	return d.key()
}

// inModuleCache reports whether p lies where, as the go command also assumes,
// nobody edits it.
func inModuleCache(p *packages.Package) bool {
	m := p.Module
	return m != nil && cmp.Or(m.Replace, m).Version != "" && load.Within(m.Dir, p.Dir)
}

// isInstalled reports whether p is in the Go tree and out of scope, so that
// the size and time of its files will do in place of their content.
func (l *listing) isInstalled(p *packages.Package) bool {
	known := l.byDir[load.PathKey(p.Dir)]
	return load.Within(l.project.Env().GOROOT, p.Dir) && (known == nil || !known.InScope)
}

// stamp returns a string that changes when a file of p does.
func (l *listing) stamp(p *packages.Package, name string) string {
	files := l.project.Files()
	_, isEdited := files.Edits()[name]
	if !isEdited && inModuleCache(p) {
		return ""
	}
	if !isEdited && l.isInstalled(p) {
		if info, err := files.Stat(name); err == nil {
			return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
		}
	}
	buffer := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	data, err := files.ReadInto(buffer, name)
	if err != nil {
		return rand.Text() // so that no entry is found
	}
	sum := sha256.Sum256(data)
	return string(sum[:])
}
