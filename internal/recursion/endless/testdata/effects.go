// This program calls each of some functions on sample arguments, and prints
// what they do that their rows deny. TestEffects writes the rows.
package main

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net/http"
	"net/url"
	"os"
	"reflect"
	"regexp"
	"strings"
	"time"
	"unicode"
)

type row struct {
	name                                      string
	fn                                        any
	varies, fills, faults, nonNil, idempotent bool
}

// A spy is an error that counts the calls of its methods.
type spy struct{ calls *int }

func (s spy) Error() string { *s.calls++; return "" }
func (s spy) Is(error) bool { *s.calls++; return false }
func (s spy) Unwrap() error { *s.calls++; return nil }

var texts = []string{"", "a", " Ab ", "12", "-1.5", "a/b.c", "\xff", "ǅß", "%zz", "2006", `"q"`, "1s", "["}

// sample returns a value of a type that depends on rng alone, and false if it knows none.
func sample(typ reflect.Type, rng *rand.Rand) (reflect.Value, bool) {
	text := texts[rng.IntN(len(texts))]
	number := []int64{0, 1, 2, 10, 64, 'a', -1, 300}[rng.IntN(8)]
	for _, ready := range []any{
		time.Unix(number, 0).UTC(), time.UTC, bytes.NewBufferString(text), new(strings.Builder), strings.NewReplacer("a", "b"),
		base64.StdEncoding, regexp.MustCompile("a"), &url.URL{Path: text}, unicode.Upper, unicode.TurkishCase,
		http.Header{"A": {text}}, new(http.Request), reflect.ValueOf(text),
	} {
		if reflect.TypeOf(ready) == typ {
			return reflect.ValueOf(ready), true
		}
	}
	v := reflect.New(typ).Elem()
	switch {
	case v.CanInt():
		v.SetInt(number)
	case v.CanUint():
		v.SetUint(uint64(number))
	case v.CanFloat():
		v.SetFloat([]float64{0, -1.5, 7, math.Inf(1)}[rng.IntN(4)])
	case v.CanComplex():
		v.SetComplex(1i)
	case typ.Kind() == reflect.Bool:
		v.SetBool(number%2 == 0)
	case typ.Kind() == reflect.String:
		v.SetString(text)
	case typ.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(typ, 64, 64))
		for i := range 3 {
			elem, ok := sample(typ.Elem(), rng)
			if !ok {
				return v, false
			}
			v.Index(i).Set(elem)
		}
		if typ.Elem().Kind() == reflect.Uint8 {
			copy(v.Bytes(), text)
		}
		v.SetLen(rng.IntN(4))
	case typ.Kind() == reflect.Func:
		v.Set(reflect.MakeFunc(typ, func([]reflect.Value) []reflect.Value { return []reflect.Value{reflect.Zero(typ.Out(0))} }))
	case reflect.TypeFor[spy]().AssignableTo(typ):
		v.Set(reflect.ValueOf(spy{new(int)}))
	case typ == reflect.TypeFor[io.Writer]() || typ == reflect.TypeFor[io.Reader]():
		v.Set(reflect.ValueOf(bytes.NewBufferString(text)))
	default:
		return v, false
	}
	return v, true
}

func arguments(fn reflect.Type, seed uint64) ([]reflect.Value, bool) {
	rng := rand.New(rand.NewPCG(seed, 1))
	args := make([]reflect.Value, fn.NumIn())
	for i := range args {
		arg, ok := sample(fn.In(i), rng)
		if !ok {
			return nil, false
		}
		args[i] = arg
	}
	return args, true
}

// same compares two values in depth, with the spare room of slices if asked.
func same(a, b reflect.Value, withRoom bool) bool {
	switch {
	case a.Kind() == reflect.Func:
		return true
	case a.CanFloat() && math.IsNaN(a.Float()):
		return math.IsNaN(b.Float())
	case a.Kind() == reflect.Slice && withRoom:
		a, b = a.Slice(0, a.Cap()), b.Slice(0, b.Cap())
	case a.Type() == reflect.TypeFor[reflect.Value](), a.Type() == reflect.TypeFor[*strings.Replacer]():
		return true // they differ in what no caller can see
	}
	return reflect.DeepEqual(a.Interface(), b.Interface())
}

func call(fn reflect.Value, args []reflect.Value) (results []reflect.Value, panicked bool) {
	defer func() { panicked = recover() != nil }()
	if fn.Type().IsVariadic() {
		return fn.CallSlice(args), false
	}
	return fn.Call(args), false
}

// fault returns what the function does against its row on one set of arguments.
func (r row) fault(seed uint64) string {
	fn := reflect.ValueOf(r.fn)
	args, _ := arguments(fn.Type(), seed)
	twins, _ := arguments(fn.Type(), seed)
	results, panicked := call(fn, args)
	if panicked && !r.faults {
		return "panics"
	}
	for i := range args {
		if (i > 0 || !r.fills) && !same(args[i], twins[i], true) {
			return fmt.Sprint("changes, or calls a method of, operand ", i+1)
		}
	}
	again, _ := call(fn, twins)
	for i := range results {
		switch {
		case !r.varies && !same(results[i], again[i], false):
			return "varies"
		case r.nonNil && results[i].IsNil():
			return "returns nil"
		case r.idempotent && !same(results[i], fn.Call(results)[0], false):
			return "changes its own result"
		}
	}
	return ""
}

func main() {
	tried, status := 0, 0
	for _, r := range rows {
		if _, ok := arguments(reflect.TypeOf(r.fn), 0); !ok {
			continue
		}
		tried++
		for seed := range uint64(60) {
			if fault := r.fault(seed); fault != "" {
				fmt.Println(r.name, fault)
				status = 1
				break
			}
		}
	}
	fmt.Println("called", tried, "of", len(rows), "functions")
	if tried < len(rows)*3/4 {
		status = 1
	}
	os.Exit(status)
}
