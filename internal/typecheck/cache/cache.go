// Package cache keeps the results of earlier runs in a folder.
//
// Nothing that goes wrong with the folder is an error: an entry that cannot
// be written is dropped, and one that cannot be read or fails its checksum is
// a miss. Any number of processes may share a folder, since an entry appears
// by an atomic rename and its key decides its content.
package cache

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"
)

const (
	defaultLimit = 512 << 20
	checksumSize = 4

	// An entry's modification time says when it was last used, to within
	// this interval, so that most hits write nothing.
	touchInterval = time.Hour
)

// A Key names an entry. It is a digest of all that the entry depends on.
type Key = [sha256.Size]byte

// A Cache is a folder of entries. The nil Cache holds nothing.
type Cache struct {
	dir     string
	limit   int64
	written atomic.Int64 // bytes, by this process
}

// Default returns the cache in the folder that UNKNOT_CACHE names, or else in
// the user's cache folder. It returns nil if there is none, or if
// UNKNOT_CACHE is "off".
func Default() *Cache {
	dir := os.Getenv("UNKNOT_CACHE")
	if dir == "off" {
		return nil
	}
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return nil
		}
		dir = filepath.Join(base, "unknot")
	}
	return at(dir)
}

func at(dir string) *Cache { return &Cache{dir: dir, limit: defaultLimit} }

// Get returns the data stored under key.
func (c *Cache) Get(key Key) ([]byte, bool) {
	if c == nil {
		return nil, false
	}
	name := c.file(key)
	f, err := os.Open(name)
	if err != nil {
		return nil, false
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil || info.Size() < checksumSize || info.Size() > c.limit {
		return nil, false
	}
	entry := make([]byte, info.Size())
	if _, err := io.ReadFull(f, entry); err != nil {
		return nil, false
	}
	data := entry[checksumSize:]
	if binary.BigEndian.Uint32(entry) != checksum(key, data) {
		return nil, false
	}
	if now := time.Now(); now.Sub(info.ModTime()) > touchInterval {
		_ = os.Chtimes(name, now, now)
	}
	return data, true
}

// Put stores data under key. It does not wait for the disk: an entry that a
// crash leaves incomplete fails its checksum.
func (c *Cache) Put(key Key, data []byte) {
	if c == nil || os.MkdirAll(c.dir, 0o777) != nil {
		return
	}
	name := c.file(key)
	f, err := os.CreateTemp(c.dir, filepath.Base(name)+".*")
	if err != nil {
		return
	}
	_, err = f.Write(append(binary.BigEndian.AppendUint32(nil, checksum(key, data)), data...))
	if closeErr := f.Close(); err != nil || closeErr != nil || os.Rename(f.Name(), name) != nil {
		_ = os.Remove(f.Name())
		return
	}
	c.written.Add(onDisk(int64(len(data))))
}

func (c *Cache) file(key Key) string {
	return filepath.Join(c.dir, hex.EncodeToString(key[:])+entrySuffix)
}

// checksum covers the key, so that an entry under the wrong name is a miss.
func checksum(key Key, data []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE(key[:]), crc32.IEEETable, data)
}
