package patch

import (
	"fmt"
	"path/filepath"
	"strings"

	udiff "github.com/aymanbagabas/go-udiff"
)

// Diff returns the patch in git's format, with paths from the folder root.
func (p *Patch) Diff(root string) (string, error) {
	changes, err := p.Changes()
	if err != nil {
		return "", err
	}
	var out strings.Builder
	for _, c := range changes {
		if err := p.diffFile(&out, root, c); err != nil {
			return "", err
		}
	}
	return out.String(), nil
}

func (p *Patch) diffFile(out *strings.Builder, root string, c Change) error {
	mode := "100644"
	if info, err := p.base.Lstat(c.From); err == nil && info.IsDir() {
		return nil // git knows no empty folders
	} else if err == nil && info.Mode()&0o100 != 0 {
		mode = "100755"
	}
	to, err := below(root, c.Name())
	if err != nil {
		return err
	}
	from := to
	if c.From != "" {
		if from, err = below(root, c.From); err != nil {
			return err
		}
	}

	oldLabel, newLabel := quote("a/"+from), quote("b/"+to)
	fmt.Fprintf(out, "diff --git %s %s\n", oldLabel, newLabel)
	switch {
	case c.From == "":
		fmt.Fprintf(out, "new file mode %s\n", mode)
		oldLabel = "/dev/null"
	case c.To == "":
		fmt.Fprintf(out, "deleted file mode %s\n", mode)
		newLabel = "/dev/null"
	case c.From != c.To:
		fmt.Fprintf(out, "rename from %s\nrename to %s\n", quote(from), quote(to))
	}

	var edits []udiff.Edit
	for _, e := range Compare(string(c.Before), string(c.After)) {
		edits = append(edits, udiff.Edit{Start: e.Start, End: e.End, New: e.Text})
	}
	hunks, err := udiff.ToUnified(endLabel(oldLabel), endLabel(newLabel), string(c.Before), edits, udiff.DefaultContextLines)
	out.WriteString(hunks)
	return err
}

// below returns the path from root to a name that lies below it.
func below(root, name string) (string, error) {
	rel, err := filepath.Rel(root, name)
	if err != nil || !filepath.IsLocal(rel) {
		return "", fmt.Errorf("one patch cannot hold %s, which lies outside %s", name, root)
	}
	return filepath.ToSlash(rel), nil
}

// quote writes a path as git does: in the manner of C, if it has odd bytes.
func quote(path string) string {
	var escaped strings.Builder
	for _, b := range []byte(path) {
		switch {
		case b == '"' || b == '\\':
			escaped.Write([]byte{'\\', b})
		case b < ' ' || b > '~':
			fmt.Fprintf(&escaped, `\%03o`, b)
		default:
			escaped.WriteByte(b)
		}
	}
	if escaped.Len() == len(path) {
		return path
	}
	return `"` + escaped.String() + `"`
}

// endLabel marks the end of a path that has a space in it.
func endLabel(label string) string {
	if strings.Contains(label, " ") {
		return label + "\t"
	}
	return label
}
