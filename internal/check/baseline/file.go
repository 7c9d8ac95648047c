package baseline

import (
	"bytes"
	"fmt"
	"strconv"

	"github.com/unknot-dev/unknot/internal/config"
	"github.com/unknot-dev/unknot/internal/source"
)

// version is the newest version of the format.
const version = 1

// MaxBytes is the size of the largest baseline that is read: some 100,000 entries.
const MaxBytes = 16 << 20

const preamble = `# Findings that "unknot check" lets pass, as recorded by "unknot baseline".
# "unknot baseline --prune" drops those that are fixed, and adds nothing.
`

// Read reads the baseline at path. If there is none, the error matches
// [io/fs.ErrNotExist]; any other is of type [config.Mistakes].
func Read(files *source.Snapshot, path string) (*Baseline, error) {
	data, err := config.ReadFile(files, path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads a baseline. file is only used in messages.
func Parse(file string, data []byte) (*Baseline, error) {
	r := reader{config.ParseDocument(file, data, MaxBytes)}
	if r.Root == nil || !r.CheckVersion(version) {
		return nil, r.Err()
	}
	b := &Baseline{}
	top := r.Record(r.Root, "the baseline", []string{"version"}, []string{"findings", "cycles"})
	for _, v := range top["findings"].List() {
		b.Add(r.entry(v))
	}
	for _, v := range top["cycles"].List() {
		b.AddCycle(r.cycle(v))
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	return b, nil
}

type reader struct{ *config.Document }

func (r reader) entry(v *config.Value) (Entry, Amount) {
	record := r.Record(v, "a finding", []string{"rule", "from"}, []string{"via", "to", "count", "uses"})
	return Entry{r.text(record, "rule"), r.text(record, "from"), r.text(record, "via"), r.text(record, "to")},
		Amount{r.number(record, "count"), r.number(record, "uses")}
}

func (r reader) cycle(v *config.Value) Cycle {
	record := r.Record(v, "a cycle", []string{"rule", "edges"}, []string{"level", "build", "below"})
	c := Cycle{Rule: r.text(record, "rule"), Level: r.text(record, "level"), Build: r.text(record, "build")}
	for _, item := range record["edges"].List() {
		edge := r.Record(item, "an edge", []string{"from", "to"}, nil)
		c.Edges = append(c.Edges, Edge{r.text(edge, "from"), r.text(edge, "to")})
	}
	for _, item := range record["below"].List() {
		name, _ := r.Text(item, `an item of "below"`)
		c.Below = append(c.Below, name)
	}
	return c
}

func (r reader) text(record map[string]*config.Value, key string) string {
	text, _ := r.Text(record[key], `"`+key+`"`)
	return text
}

// number returns a count, which is 1 if it is left out.
func (r reader) number(record map[string]*config.Value, key string) int {
	text, ok := r.Text(record[key], `"`+key+`"`)
	if !ok {
		return 1
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		r.Failf(record[key].Position, "%q must be a whole number above 0, but is %.100q", key, text)
	}
	return n
}

// Format returns the text of the file: sorted, with a line to each entry and edge.
func (b *Baseline) Format() []byte {
	var w bytes.Buffer
	optional := func(format, value string) {
		if value != "" {
			fmt.Fprintf(&w, format, config.Quote(value))
		}
	}
	fmt.Fprintf(&w, "%sversion: %d\n", preamble, version)
	if len(b.entries) > 0 {
		w.WriteString("\nfindings:\n")
	}
	for _, e := range b.sortedEntries() {
		fmt.Fprintf(&w, "  - {rule: %s, from: %s", config.Quote(e.Rule), config.Quote(e.From))
		optional(", via: %s", e.Via)
		optional(", to: %s", e.To)
		a := b.entries[e]
		if a.Count > 1 {
			fmt.Fprintf(&w, ", count: %d", a.Count)
		}
		if a.Uses > a.Count {
			fmt.Fprintf(&w, ", uses: %d", a.Uses)
		}
		w.WriteString("}\n")
	}
	if len(b.cycles) > 0 {
		w.WriteString("\ncycles:\n")
	}
	for _, c := range b.sortedCycles() {
		fmt.Fprintf(&w, "  - rule: %s\n", config.Quote(c.Rule))
		optional("    level: %s\n", c.Level)
		optional("    build: %s\n", c.Build)
		w.WriteString("    edges:\n")
		for _, e := range c.Edges {
			fmt.Fprintf(&w, "      - {from: %s, to: %s}\n", config.Quote(e.From), config.Quote(e.To))
		}
		if len(c.Below) > 0 {
			w.WriteString("    below:\n")
		}
		for _, name := range c.Below {
			fmt.Fprintf(&w, "      - %s\n", config.Quote(name))
		}
	}
	return w.Bytes()
}
