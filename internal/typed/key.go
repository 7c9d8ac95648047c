package typed

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/tools/go/packages"

	"github.com/unknot-dev/unknot/internal/cache"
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

// The settings that can change types without changing the list of files.
var (
	buildSettings = []string{"GOOS", "GOARCH", "GOVERSION", "GOEXPERIMENT"}
	cgoSettings   = []string{"CC", "CGO_CFLAGS", "CGO_CPPFLAGS", "PKG_CONFIG"}
)

// A keyer makes the keys of a run's cache entries, and stores the entries.
type keyer struct {
	*Config
	store    *cache.Cache
	settings cache.Key
	cpu      limiter

	sources  memo[cache.Key] // of a package's own files
	outlines memo[cache.Key] // of those and of all that it depends on

	contents sync.Map    // file name -> the cache.Key of what it held
	stale    atomic.Bool // a file has changed since then
}

// newKeyer returns a keyer for store. If that is nil, it reads no files.
func newKeyer(c *Config, store *cache.Cache) *keyer {
	k := &keyer{Config: c, cpu: newLimiter()}
	k.sources.compute = func(*packages.Package) (cache.Key, *fault) { return cache.Key{}, nil }
	k.outlines.compute = k.sources.compute
	if store == nil {
		return k
	}
	executable, err := executableKey()
	if err != nil {
		return k
	}
	d := newDigest(c.Tags...).addKeys(executable)
	for _, name := range slices.Concat(buildSettings, cgoSettings) {
		d.add(c.Env[name])
	}
	k.store, k.settings = store, d.key()
	k.sources.compute, k.outlines.compute = k.source, k.outline
	return k
}

func (k *keyer) source(p *packages.Package) (cache.Key, *fault) {
	d := newDigest(p.ID, p.Name).addKeys(k.settings)
	if m := p.Module; m != nil {
		d.add(m.Path, m.Version, m.GoVersion)
	}
	for _, err := range p.Errors {
		d.add(err.Msg)
	}
	_ = k.cpu.do(func() *fault {
		for _, name := range p.GoFiles {
			d.add(name, k.stamp(name))
		}
		for _, name := range p.OtherFiles {
			if strings.HasPrefix(filepath.Ext(name), ".h") { // cgo may include it
				d.add(name, k.stamp(name))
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

// stamp returns a string that changes when the file does. Like the go
// command, it trusts that nobody edits the module cache.
func (k *keyer) stamp(name string) string {
	if isBelow(name, k.Env["GOMODCACHE"]) {
		return ""
	}
	if isBelow(name, k.Env["GOROOT"]) && !isBelow(name, k.Dir) {
		if info, err := os.Stat(name); err == nil {
			return strconv.FormatInt(info.Size(), 10) + " " + strconv.FormatInt(info.ModTime().UnixNano(), 10)
		}
	}
	data, err := os.ReadFile(name)
	if err != nil {
		k.stale.Store(true)
		return err.Error()
	}
	sum := cache.Key(sha256.Sum256(data))
	k.contents.Store(name, sum)
	return string(sum[:])
}

func isBelow(name, dir string) bool {
	rest, ok := strings.CutPrefix(name, dir)
	return ok && dir != "" && rest != "" && os.IsPathSeparator(rest[0])
}

// readFile reads a file for parsing, and notices if it is no longer what the
// keys say.
func (k *keyer) readFile(name string) ([]byte, error) {
	data, err := os.ReadFile(name)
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
