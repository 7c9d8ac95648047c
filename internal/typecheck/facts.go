package typecheck

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/objectpath"

	"github.com/unknot-dev/unknot/internal/typecheck/cache"
)

// A storedFact is an analysis fact about an object that importers can reach.
type storedFact struct {
	Object objectpath.Path
	Type   string
	Gob    []byte
}

func compareFacts(a, b storedFact) int {
	return cmp.Or(cmp.Compare(a.Object, b.Object), strings.Compare(a.Type, b.Type))
}

type factKey struct {
	object types.Object
	kind   reflect.Type
}

// A factSet holds the object facts that one pass can see.
type factSet struct {
	own      map[factKey]analysis.Fact
	imported func(path string) []storedFact // sorted
	paths    objectpath.Encoder
}

func (s *factSet) set(object types.Object, fact analysis.Fact) {
	s.own[factKey{object, reflect.TypeOf(fact)}] = fact
}

func (s *factSet) get(object types.Object, fact analysis.Fact) bool {
	if known, ok := s.own[factKey{object, reflect.TypeOf(fact)}]; ok {
		reflect.ValueOf(fact).Elem().Set(reflect.ValueOf(known).Elem())
		return true
	}
	if object.Pkg() == nil {
		return false
	}
	stored := s.imported(object.Pkg().Path())
	if len(stored) == 0 {
		return false
	}
	path, err := s.paths.For(object)
	if err != nil {
		return false
	}
	i, ok := slices.BinarySearchFunc(stored, storedFact{Object: path, Type: reflect.TypeOf(fact).String()}, compareFacts)
	if !ok {
		return false
	}
	reflect.ValueOf(fact).Elem().SetZero()
	return decode(stored[i].Gob, fact) == nil
}

// stored returns the pass's own facts, sorted, without those about objects
// that no importer can name.
func (s *factSet) stored() ([]storedFact, error) {
	var facts []storedFact
	for key, fact := range s.own {
		path, err := s.paths.For(key.object)
		if err != nil {
			continue
		}
		data, err := encode(fact)
		if err != nil {
			return nil, fmt.Errorf("fact about %s: %w", key.object.Name(), err)
		}
		facts = append(facts, storedFact{path, key.kind.String(), data})
	}
	slices.SortFunc(facts, compareFacts)
	return facts, nil
}

func encode[T any](value T) ([]byte, error) {
	var buffer bytes.Buffer
	err := gob.NewEncoder(&buffer).Encode(value)
	return buffer.Bytes(), err
}

func decode[T any](data []byte, pointer T) error {
	return gob.NewDecoder(bytes.NewReader(data)).Decode(pointer)
}

// fetch returns the value of a cache entry, if there is one that can be decoded.
func fetch[T any](store *cache.Cache, key cache.Key) (T, bool) {
	var value, none T
	if entry, ok := store.Get(key); !ok || decode(entry, &value) != nil {
		return none, false
	}
	return value, true
}

// keep stores a value for [fetch].
func keep[T any](store *cache.Cache, key cache.Key, value T) {
	if store == nil {
		return
	}
	if entry, err := encode(value); err == nil {
		store.Put(key, entry)
	}
}
