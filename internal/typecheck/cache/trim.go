package cache

import (
	"crypto/sha256"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

const (
	entrySuffix = ".unknot"

	// sizeFile holds an estimate of the folder's size, so that a run that
	// adds a few entries need not list them all.
	sizeFile = "size" + entrySuffix
)

// Trim removes the least recently used entries if the cache has outgrown its
// limit. Call it at the end of a run.
func (c *Cache) Trim() {
	if c == nil {
		return
	}
	written := c.written.Swap(0)
	if written == 0 {
		return
	}
	name := filepath.Join(c.dir, sizeFile)
	text, _ := os.ReadFile(name)
	size, err := strconv.ParseInt(string(text), 10, 64)
	// Runs that end together can lose each other's additions, so count anew
	// each time the estimate passes an eighth of the limit.
	step := max(1, c.limit/8)
	if err != nil || size < 0 || size > c.limit-written || size/step != (size+written)/step {
		size = c.evict()
	} else {
		size += written
	}
	_ = os.WriteFile(name, strconv.AppendInt(nil, size, 10), 0o666)
}

// evict brings a cache that is over its limit down to three quarters of it,
// and returns the size that is left.
func (c *Cache) evict() int64 {
	listing, _ := os.ReadDir(c.dir)
	var entries []fs.FileInfo
	var size int64
	for _, item := range listing {
		if !isEntry(item.Name()) {
			continue
		}
		if info, err := item.Info(); err == nil {
			entries = append(entries, info)
			size += onDisk(info.Size())
		}
	}
	if size <= c.limit {
		return size
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return a.ModTime().Compare(b.ModTime()) })
	for _, info := range entries {
		if size <= c.limit/4*3 {
			break
		}
		if os.Remove(filepath.Join(c.dir, info.Name())) == nil {
			size -= onDisk(info.Size())
		}
	}
	return size
}

// isEntry reports whether a file is an entry or the remains of an unfinished
// one. Other files in the folder are not ours to remove.
func isEntry(name string) bool {
	return strings.Index(name, entrySuffix) == 2*sha256.Size
}

// onDisk estimates the space that a file takes.
func onDisk(size int64) int64 {
	const block = 4096
	return (size/block + 1) * block
}
