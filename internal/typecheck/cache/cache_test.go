package cache

import (
	"bytes"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

func TestRoundTrip(t *testing.T) {
	c := at(filepath.Join(t.TempDir(), "not", "yet"))
	if _, ok := c.Get(Key{1}); ok {
		t.Error("hit in an empty cache")
	}
	for _, want := range []string{"first", ""} {
		c.Put(Key{1}, []byte(want))
		if got, ok := c.Get(Key{1}); !ok || string(got) != want {
			t.Errorf("got %q, %v; want %q", got, ok, want)
		}
	}
}

func TestDamageIsAMiss(t *testing.T) {
	c := at(t.TempDir())
	c.Put(Key{1}, []byte("some data"))
	entry, err := os.ReadFile(c.file(Key{1}))
	if err != nil {
		t.Fatal(err)
	}
	expectMiss := func(key Key, content []byte) {
		t.Helper()
		if err := os.WriteFile(c.file(key), content, 0o666); err != nil {
			t.Fatal(err)
		}
		if got, ok := c.Get(key); ok {
			t.Errorf("the entry %q gave %q", content, got)
		}
	}
	expectMiss(Key{2}, entry)
	for i := range entry {
		expectMiss(Key{1}, entry[:i])
		flipped := bytes.Clone(entry)
		flipped[i] ^= 1
		expectMiss(Key{1}, flipped)
	}
}

func TestUnusableFolder(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []*Cache{nil, at(file), at(filepath.Join(file, "below"))} {
		c.Put(Key{1}, []byte("data"))
		c.Trim()
		if _, ok := c.Get(Key{1}); ok {
			t.Error("hit in a cache that cannot be written")
		}
	}
	if got, _ := os.ReadFile(file); string(got) != "mine" {
		t.Errorf("the file in the way now holds %q", got)
	}
}

func TestDefault(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("UNKNOT_CACHE", dir)
	if got := Default().dir; got != dir {
		t.Errorf("the cache is in %s, want %s", got, dir)
	}
	t.Setenv("UNKNOT_CACHE", "off")
	if Default() != nil {
		t.Error("the cache is on")
	}
}

func TestTrimKeepsWhatIsUsed(t *testing.T) {
	c := at(t.TempDir())
	c.limit = 16 * onDisk(1)
	foreign := filepath.Join(c.dir, "notes.txt")
	if err := os.WriteFile(foreign, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for i := range byte(100) {
		c.Put(Key{i}, []byte{i})
		then := time.Now().Add(time.Duration(int(i)-200) * touchInterval)
		if err := os.Chtimes(c.file(Key{i}), then, then); err != nil {
			t.Fatal(err)
		}
		if _, ok := c.Get(Key{0}); !ok {
			t.Fatalf("the entry in use was gone after %d more", i)
		}
		c.Trim()
		if files, _ := os.ReadDir(c.dir); len(files) > 16+2 {
			t.Fatalf("%d files after %d entries", len(files), i+1)
		}
	}
	if _, ok := c.Get(Key{99}); !ok {
		t.Error("the newest entry is gone")
	}
	if _, err := os.Stat(foreign); err != nil {
		t.Error(err)
	}
}

func TestSharedFolder(t *testing.T) {
	dir := t.TempDir()
	var runs sync.WaitGroup
	for range 4 {
		runs.Go(func() {
			c := at(dir)
			c.limit = 8 * onDisk(10000)
			for i := range byte(100) {
				key, want := Key{i % 20}, bytes.Repeat([]byte{i % 20}, 10000)
				c.Put(key, want)
				if got, ok := c.Get(key); ok && !bytes.Equal(got, want) {
					t.Errorf("entry %d is wrong", key[0])
				}
				c.Trim()
			}
		})
	}
	runs.Wait()
}
