package typecheck

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/load"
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
	d := newDigest()
	_, err = io.Copy(d.hash, f)
	return d.key(), err
})

// A storage is the cache as one build of unknot uses it.
type storage struct {
	store      *cache.Cache // nil if there is none
	executable cache.Key
}

func openStorage(p *load.Project) storage {
	if p.Options().NoCache {
		return storage{}
	}
	executable, err := executableKey()
	if err != nil {
		return storage{}
	}
	return storage{cache.Default(), executable}
}

// A keyer makes the keys of a run's cache entries, and stores the entries.
type keyer struct {
	*listing
	settings cache.Key
	cpu      limiter

	sources  memo[cache.Key] // of a package's own files
	outlines memo[cache.Key] // of those and of all that it depends on

	contents sync.Map    // file name -> the cache.Key of what it held
	stale    atomic.Bool // a file has changed since then
}

// newKeyer returns a keyer, which without a cache reads no files.
func newKeyer(l *listing) *keyer {
	k := &keyer{listing: l, cpu: newLimiter()}
	k.sources.compute = func(*packages.Package) (cache.Key, *fault) { return cache.Key{}, nil }
	k.outlines.compute = k.sources.compute
	if l.store == nil {
		return k
	}
	env := l.project.Env()
	d := newDigest(env.GOOS, env.GOARCH, env.GOVERSION, env.GOEXPERIMENT).addKeys(l.executable).add(l.project.Host().Tags...)
	for _, name := range []string{"CC", "CGO_CFLAGS", "CGO_CPPFLAGS", "PKG_CONFIG_PATH"} {
		d.add(os.Getenv(name))
	}
	k.settings = d.key()
	k.sources.compute, k.outlines.compute = k.source, k.outline
	return k
}

func (k *keyer) source(p *packages.Package) (cache.Key, *fault) {
	d := newDigest(p.ID, p.Name, k.describe(p).ID).addKeys(k.settings)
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
		for _, name := range p.OtherFiles {
			if isCHeader(name) {
				d.add(name, k.stamp(p, name))
			}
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

// isCHeader reports whether cgo may take declarations from a file.
func isCHeader(name string) bool { return strings.HasPrefix(filepath.Ext(name), ".h") }

// inModuleCache reports whether p lies where, as the go command also assumes,
// nobody edits it.
func inModuleCache(p *packages.Package) bool {
	m := p.Module
	return m != nil && cmp.Or(m.Replace, m).Version != "" && m.Dir != "" && (p.Dir == m.Dir || isBelow(p.Dir, m.Dir))
}

// isInstalled reports whether p is in the Go tree and out of scope, so that
// the size and time of its files will do in place of their content.
func (l *listing) isInstalled(p *packages.Package) bool {
	known := l.byDir[p.Dir]
	return isBelow(p.Dir, l.project.Env().GOROOT) && (known == nil || !known.InScope)
}

func statStamp(name string) string {
	info, err := os.Stat(name)
	if err != nil {
		return err.Error()
	}
	return strconv.FormatInt(info.Size(), 10) + " " + strconv.FormatInt(info.ModTime().UnixNano(), 10)
}

// stamp returns a string that changes when a file of p does.
func (k *keyer) stamp(p *packages.Package, name string) string {
	if inModuleCache(p) {
		return ""
	}
	if k.isInstalled(p) {
		return statStamp(name)
	}
	buffer := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	data, err := k.project.Files().ReadInto(buffer, name)
	if err != nil {
		k.stale.Store(true)
		return err.Error()
	}
	sum := cache.Key(sha256.Sum256(data))
	k.contents.Store(name, sum)
	return string(sum[:])
}

// read reads a file for parsing, and notices if it is no longer what the
// keys say.
func (k *keyer) read(buffer *bytes.Buffer, name string) ([]byte, error) {
	data, err := k.project.Files().ReadInto(buffer, name)
	if sum, ok := k.contents.Load(name); ok && sum.(cache.Key) != sha256.Sum256(data) {
		k.stale.Store(true)
	}
	return data, err
}

// put stores an entry, unless an edit during the run has made the keys wrong.
func (k *keyer) put(key cache.Key, data []byte) {
	if !k.stale.Load() {
		k.store.Put(key, data)
	}
}
